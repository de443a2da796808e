// Limits and flow control. `deno task interop http2` checks the protocol's other rules with h2spec.
import { Buffer } from "node:buffer";
import { Http2Connection } from "../../../ingest/grpc/connection.ts";
import {
  Code,
  encodeFrame,
  Flag,
  frameAt,
  PREFACE,
  Type,
  uint32,
  uint32At,
} from "../../../ingest/grpc/frames.ts";
import { encodeHeaders, HeaderDecoder } from "../../../ingest/grpc/headers.ts";
import { FrameSocket } from "../../../ingest/grpc/socket.ts";
import { joinBytes } from "../../../ingest/transport/bytes.ts";
import { assertEquals, assertLess } from "../../assert.ts";

const REQUEST = encodeHeaders({ ":method": "POST", ":scheme": "http", ":path": "/" });
const WHOLE = Flag.endHeaders | Flag.endStream;

const turn = () => new Promise((resolve) => setTimeout(resolve));

/** Feeds the bursts of frames one at a time, and returns the frames that came back. */
async function converse(...bursts) {
  const pending = [Buffer.from(PREFACE), ...bursts.map(joinBytes)];
  const written = [];
  const socket = new FrameSocket({
    async read(buffer) {
      await turn();
      if (pending.length === 0) return null;
      const count = Math.min(buffer.length, pending[0].length);
      buffer.set(pending[0].subarray(0, count));
      if ((pending[0] = pending[0].subarray(count)).length === 0) pending.shift();
      return count;
    },
    write: (bytes) => (written.push(bytes.slice()), Promise.resolve(bytes.length)),
    closeWrite: () => Promise.resolve(),
    close() {},
  });
  const open = () => {
    const { promise: reply, resolve } = Promise.withResolvers();
    const onEnd = () => resolve({ headers: { ":status": "200" }, body: new Uint8Array(10) });
    return { reply, onEnd, onData() {}, onCancel() {} };
  };
  await socket.greeting();
  await new Http2Connection(socket, { open, onViolation() {} }).serve(() => {});
  await socket.end();
  const [bytes, frames] = [joinBytes(written), []];
  for (
    let at = 0, frame;
    (frame = frameAt(bytes, at, bytes.length));
    at += 9 + frame.payload.length
  ) {
    frames.push(frame);
  }
  return (type) => frames.filter((frame) => frame.type === type);
}

const goAwayCodes = (framesOf) => framesOf(Type.goAway).map(({ payload }) => uint32At(payload, 4));

Deno.test("a reply waits for room in the client's window", async () => {
  const framesOf = await converse(
    [
      encodeFrame(Type.settings, 0, 0, [0, 4, ...uint32(3)]),
      encodeFrame(Type.headers, WHOLE, 1, REQUEST),
    ],
    [encodeFrame(Type.windowUpdate, 0, 1, uint32(2))],
    [encodeFrame(Type.settings, 0, 0, [0, 4, ...uint32(100)])],
  );
  const sent = framesOf(Type.data).map(({ payload, flags }) => [payload.length, flags]);
  assertEquals(sent, [[3, 0], [2, 0], [5, Flag.endStream]]);
});

Deno.test("streams past the limit are refused, and their late data is no fault", async () => {
  const opening = Array.from(
    { length: 101 },
    (_, index) => encodeFrame(Type.headers, Flag.endHeaders, 2 * index + 1, REQUEST),
  );
  const endings = [201, 1].map((id) => encodeFrame(Type.data, Flag.endStream, id));
  const framesOf = await converse(opening, endings);
  const resets = framesOf(Type.reset).map((frame) => [frame.streamId, uint32At(frame.payload, 0)]);
  assertEquals(resets, [[201, Code.refusedStream]]);
  assertEquals(framesOf(Type.headers).map(({ streamId }) => streamId), [1]);
});

Deno.test("headers without end, or that unpack to megabytes, end the connection", async () => {
  const endless = Array(1000).fill(encodeFrame(Type.continuation, 0, 1));
  const unending = await converse([encodeFrame(Type.headers, 0, 1, REQUEST), ...endless]);
  assertEquals(goAwayCodes(unending), [Code.enhanceYourCalm]);

  const remembered = [0x40, ...encodeHeaders({ long: "x".repeat(4000) }).slice(1)];
  const repeats = Array(10_000).fill(0x80 | 62);
  const block = [...REQUEST, ...remembered, ...repeats];
  const swelling = await converse([encodeFrame(Type.headers, WHOLE, 1, block)]);
  assertEquals(goAwayCodes(swelling), [Code.enhanceYourCalm]);
});

Deno.test("a client that pings and never reads is no longer read", async () => {
  const pings = joinBytes(Array(1000).fill(encodeFrame(Type.ping, 0, 0, new Uint8Array(8))));
  const stuck = Promise.withResolvers();
  let reads = 0;
  const socket = new FrameSocket({
    read: (buffer) => Promise.resolve(++reads > 100 ? null : (buffer.set(pings), pings.length)),
    write: () => stuck.promise,
    close() {},
  });
  const served = new Http2Connection(socket, {}).serve(() => {});
  await turn();
  assertLess(reads, 10);
  stuck.reject(new Error("reset"));
  await served;
});

Deno.test("header values of every length survive our own encoding", () => {
  for (const length of [0, 126, 127, 128, 254, 255, 256, 16_510, 16_511]) {
    const value = "v".repeat(length);
    const block = Uint8Array.from(encodeHeaders({ name: value }));
    assertEquals(new HeaderDecoder().decode(block), [["name", value]]);
  }
});
