// The gRPC port as a target: whole conversations, played to a real server on loopback.
import hpack from "hpack.js";
import { encodeFrame, Flag, PREFACE, Setting, Type, uint32 } from "../../ingest/grpc/frames.ts";
import { assert, assertEquals } from "../assert.ts";
import { GrpcClient, grpcFrame, TRACES } from "../support/grpc-client.ts";
import { startReceivers } from "../support/receivers.ts";
import { concat, mutateBytes } from "./bytes.ts";
import { PACKERS, text } from "./samples.ts";

const MESSAGE = text("a message that the receivers only record");

function conversations() {
  const headerBlocks = (...extras) => {
    const compressor = hpack.compressor.create({ table: { size: 4096 } });
    const usual = { ":method": "POST", ":scheme": "http", ":path": TRACES, ":authority": "here" };
    return extras.map((extra) => {
      const fields = { ...usual, "content-type": "application/grpc", te: "trailers", ...extra };
      compressor.write(Object.entries(fields).map(([name, value]) => ({ name, value })));
      return compressor.read();
    });
  };
  const [first, second] = headerBlocks({ "grpc-timeout": "10S" }, { "grpc-encoding": "gzip" });
  const plain = grpcFrame(MESSAGE);
  const settings = [Setting.initialWindow, Setting.headerTableSize]
    .flatMap((id) => [0, id, ...uint32(4096)]);
  const opening = [encodeFrame(Type.settings, 0, 0, settings), encodeFrame(Type.settings, 1, 0)];
  const padded = (payload) => [3, ...payload, 0, 0, 0];
  return [[
    encodeFrame(Type.headers, Flag.endHeaders, 1, first),
    encodeFrame(Type.headers, Flag.endHeaders, 3, second),
    encodeFrame(Type.data, Flag.endStream, 1, plain),
    encodeFrame(Type.data, Flag.endStream, 3, grpcFrame(PACKERS.gzip(MESSAGE), true)),
    encodeFrame(Type.windowUpdate, 0, 0, uint32(1000)),
  ], [
    encodeFrame(Type.priority, 0, 1, [...uint32(0), 16]),
    encodeFrame(
      Type.headers,
      Flag.padded | Flag.priority,
      1,
      padded([...uint32(0), 16, ...first.subarray(0, 9)]),
    ),
    encodeFrame(Type.continuation, Flag.endHeaders, 1, first.subarray(9)),
    encodeFrame(Type.data, Flag.padded, 1, padded(plain.subarray(0, 3))),
    encodeFrame(Type.ping, 0, 0, new Uint8Array(8)),
    encodeFrame(Type.windowUpdate, 0, 1, uint32(5)),
    encodeFrame(Type.data, Flag.endStream, 1, plain.subarray(3)),
    encodeFrame(Type.reset, 0, 1, uint32(8)),
    encodeFrame(Type.goAway, 0, 0, [...uint32(0), ...uint32(0)]),
  ]].map((frames) => concat(text(PREFACE), ...opening, ...frames));
}

function framesOf(conversation) {
  const frames = [];
  for (let at = PREFACE.length; at < conversation.length;) {
    const end = at + 9 + (conversation[at + 1] << 8 | conversation[at + 2]);
    const [type, flags, , , , streamId] = conversation.subarray(at + 3);
    frames.push({ type, flags, streamId, payload: conversation.subarray(at + 9, at = end) });
  }
  return frames;
}

/** Keeps the frames' lengths right, so that the server reads on. */
function mutateFrames(conversation, chance) {
  const frames = framesOf(conversation);
  do {
    const [frame, place] = [chance.pick(frames), chance.below(frames.length)];
    chance.pick([
      () => frame.payload = mutateBytes(frame.payload, chance).subarray(0, 16_384),
      () => frame.payload = mutateBytes(frame.payload, chance).subarray(0, frame.payload.length),
      () => frame.flags ^= 1 << chance.below(6),
      () => frame.type = chance.below(12),
      () => frame.streamId = chance.pick([0, 1, 2, 3, 5, 2 ** 31 - 1, 2 ** 31 + 1]),
      () => frames.splice(place, 0, ...Array(chance.pick([1, 1, 40])).fill({ ...frame })),
      () => frames.length > 1 && frames.splice(place, 1),
    ])();
  } while (chance.happens(0.4));
  const encoded = frames.map((f) => encodeFrame(f.type, f.flags, f.streamId, f.payload));
  return concat(text(PREFACE), ...encoded);
}

export function http2Target() {
  const receivers = startReceivers({ limits: { maxRequests: 8 } });
  return {
    samples: conversations(),
    mutate: mutateFrames,
    async feed(bytes) {
      const connection = await Deno.connect({ hostname: "127.0.0.1", port: receivers.grpcPort });
      const heardOut = connection.readable.pipeTo(new WritableStream()).catch(() => {});
      try {
        for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
        await connection.closeWrite();
      } catch {
        // The server has hung up on us, as it may.
      }
      await heardOut;
      const refusals = receivers.refusals.splice(0);
      for (const { reason, hint } of refusals) {
        // No request outlives its connection, so the limit on them is never reached.
        assert(!["internal-error", "too-many-requests"].includes(reason), hint);
      }
      return refusals.length === 0;
    },
    async finish() {
      assertEquals(
        receivers.decoded.slice(0, 3).map(({ bytes }) => [...bytes]),
        Array(3).fill([...MESSAGE]),
      );
      {
        using client = new GrpcClient(receivers.grpcPort);
        assertEquals((await client.call(TRACES, MESSAGE)).status, 0);
      }
      await receivers[Symbol.asyncDispose]();
    },
  };
}
