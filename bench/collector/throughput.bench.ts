// Spans a CPU second, beside a real Collector with its service graph connector.
//
// Both are whole processes with default settings, and the time is all their threads', kernel time
// included. For each protocol, one of each takes the same Astronomy Shop requests in alternate
// rounds, uncompressed, with fresh trace ids each round. The clock starts after a warm-up, long
// enough with protobuf for the join table to reach its full size, and runs on until both have dealt
// with all that was waiting. The JSON is the Collector's own rendering.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  type Ports,
  postTraces,
  type Server,
  startCollector,
  startSpanscape,
} from "../../interop/processes.ts";
import {
  astronomyPairs,
  astronomyRequests,
  traceIdRefresher,
} from "../../tests/support/astronomy.ts";
import { eventually } from "../../tests/support/eventually.ts";
import { figure, type Suite } from "../suite.ts";
import { DEFAULT_CONNECTOR, obstacle, pause, sendAll, sendOverGrpc, startSink } from "./support.ts";

const TARGET_RATIO = 3;
/** Longer than Spanscape's `--wait`. */
const DRAIN_MS = 11_500;

interface Load {
  name: string;
  warmUpRounds: number;
  rounds: number;
  refresh(): void;
  send(ports: Ports): Promise<void>;
}

async function asJson(requests: Uint8Array[]): Promise<Uint8Array[]> {
  await using sink = startSink();
  await using collector = await startCollector(DEFAULT_CONNECTOR, { SINK: sink.url }, [
    "service::pipelines::traces::exporters: [otlp_http]",
    "service::pipelines::metrics::receivers: [otlp]",
    "exporters::otlp_http::sending_queue::num_consumers: 1",
  ]);
  for (const body of requests) await postTraces(collector.httpPort, body);
  await eventually(() => assert.deepEqual(sink.bodies.length, requests.length));
  return sink.bodies;
}

function jsonTraceIdRefresher(bodies: Uint8Array[]): () => void {
  const key = '"traceId":"';
  const ids = bodies.flatMap((body) => {
    const text = Buffer.from(body.buffer, body.byteOffset, body.length);
    const found = [];
    for (let at = text.indexOf(key); at >= 0; at = text.indexOf(key, at + 1)) {
      found.push(text.subarray(at + key.length));
    }
    return found;
  });
  return () => {
    const prefix = Buffer.from(crypto.randomUUID().slice(0, 8));
    for (const id of ids) id.set(prefix);
  };
}

async function loads(): Promise<Load[]> {
  const requests = astronomyRequests();
  const json = await asJson(requests);
  const protobuf = { warmUpRounds: 10, rounds: 15, refresh: traceIdRefresher(requests) };
  return [{
    name: "OTLP/HTTP protobuf",
    ...protobuf,
    send: ({ httpPort }) => sendAll(requests, (body) => postTraces(httpPort, body)),
  }, {
    name: "OTLP/gRPC",
    ...protobuf,
    send: ({ grpcPort }) => sendOverGrpc(grpcPort, requests),
  }, {
    name: "OTLP/HTTP JSON",
    warmUpRounds: 2,
    rounds: 4,
    refresh: jsonTraceIdRefresher(json),
    send: ({ httpPort }) => sendAll(json, (body) => postTraces(httpPort, body, "application/json")),
  }];
}

const suite: Suite = {
  title: "Spans a CPU second, beside the Collector",
  async run(report): Promise<void> {
    const why = await obstacle();
    if (why) return report.skip("spans a CPU second", why);
    await using stack = new AsyncDisposableStack();
    const sink = stack.use(startSink());
    const contests = [];
    for (const load of await loads()) {
      const ours = stack.use(await startSpanscape());
      const peer = stack.use(await startCollector(DEFAULT_CONNECTOR, { SINK: sink.url }));
      contests.push({ load, ours, peer });
    }

    const cpuMs = new Map<Server, number>();
    for (const { load, ours, peer } of contests) {
      for (let round = -load.warmUpRounds; round < load.rounds; round++) {
        load.refresh();
        for (const server of [ours, peer]) {
          if (round === 0) cpuMs.set(server, server.cpuMs());
          await load.send(server);
        }
      }
    }
    await pause(DRAIN_MS);

    const { spans } = astronomyPairs();
    for (const [index, { load, ours, peer }] of contests.entries()) {
      const [ourRate, peerRate] = [ours, peer].map((server) =>
        1000 * spans * load.rounds / (server.cpuMs() - cpuMs.get(server)!)
      );
      assert.deepEqual((await ours.status()).spans, spans * (load.warmUpRounds + load.rounds));
      const ratio = ourRate / peerRate;
      report.row({
        measure: `spans a CPU second, ${load.name}`,
        ours: figure(ourRate),
        peer: `Collector ${figure(peerRate)} (${figure(ratio)} times)`,
        ...index === 0 && { target: `${TARGET_RATIO} times`, met: ratio >= TARGET_RATIO },
      });
    }
  },
};

export default suite;
