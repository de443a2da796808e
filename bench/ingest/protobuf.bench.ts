// What a span costs, from the socket to the map, beside only decoding it with protobufjs.
//
// The astronomy requests go over loopback HTTP, with fresh trace ids each round, to the real `serve`
// command (default settings, history in memory) and to a server that only reads the bodies. Ours is
// the CPU time of the whole first process, all threads, less that of the second. Timing starts once
// the join table is full, so each span also pays for ending another's wait and evicting it. The peer
// decodes the same bodies from memory, with a schema of only the fields that the rules use. The three
// take turns, and each figure is the median of its turns.
import { Buffer } from "node:buffer";
import process from "node:process";
import { DEFAULT_JOIN_BYTES } from "../../ingest/ingest.ts";
import { BYTES_PER_ROW } from "../../ingest/join/span-table.ts";
import {
  astronomyPairs,
  astronomyRequests,
  traceIdRefresher,
} from "../../tests/support/astronomy.ts";
import { TraceRequest } from "../../tests/support/otlp-schema.ts";
import { spawnServer } from "../../tests/support/server.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { cpuMs, obstacle, postAll, spawnBodyReader, type Target } from "./load.ts";
import { compareCalls } from "./right-calls.ts";

const TURNS = 5;
const ROUNDS_PER_TURN = 4;

function decodingMs(requests: Uint8Array[]): number {
  const before = process.cpuUsage();
  for (let round = 0; round < ROUNDS_PER_TURN; round++) {
    for (const request of requests) TraceRequest.decode(request);
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / ROUNDS_PER_TURN;
}

async function run(report: Report): Promise<void> {
  const reason = obstacle();
  if (reason) return report.skip("CPU time for the astronomy requests", reason);
  const [requests, expected] = [astronomyRequests(), astronomyPairs()];
  const buffers = requests.map((request) => Buffer.from(request.buffer));
  const refresh = traceIdRefresher(requests);
  await using server = await spawnServer();
  await using bodyReader = await spawnBodyReader();
  const servingMs = async (target: Target, rounds: number): Promise<number> => {
    const before = cpuMs(target.pid);
    for (let round = 0; round < rounds; round++) {
      refresh();
      await postAll(target, requests);
    }
    return (cpuMs(target.pid) - before) / rounds;
  };

  const warmUpRounds = Math.ceil(DEFAULT_JOIN_BYTES / BYTES_PER_ROW / expected.spans);
  await servingMs(server, warmUpRounds);
  await servingMs(bodyReader, ROUNDS_PER_TURN);
  // protobufjs has a reader for each kind of input, and gets the one that is faster here.
  const peerInput = decodingMs(buffers) < decodingMs(requests) ? buffers : requests;
  const turns: { whole: number; reading: number; peer: number }[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    turns.push({
      whole: await servingMs(server, ROUNDS_PER_TURN),
      reading: await servingMs(bodyReader, ROUNDS_PER_TURN),
      peer: decodingMs(peerInput),
    });
  }
  const [whole, reading, peer] = (["whole", "reading", "peer"] as const)
    .map((name) => median(turns.map((turn) => turn[name])));
  const share = (whole - reading) / peer;

  report.row({
    measure: `CPU time for ${
      expected.spans.toLocaleString("en-US")
    } spans with all rules on, beyond reading the bodies`,
    ours: `${figure(whole - reading)} ms`,
    peer: `protobufjs, decoding only: ${figure(peer)} ms (ours is ${figure(share)} of it)`,
    target: "at most 2/3 of the peer",
    met: share <= 2 / 3,
  });
  report.row({
    measure: "the same with reading the bodies",
    ours: `${figure(whole)} ms, or ${figure(expected.spans / whole * 1000)} spans a CPU second`,
    peer: `a server that only reads them: ${figure(reading)} ms`,
  });
  const rounds = warmUpRounds + TURNS * ROUNDS_PER_TURN;
  const { wanted, found, wrong } = compareCalls(
    await server.getJson("/api/graph"),
    expected,
    rounds,
  );
  report.row({
    measure: `calls between services found in those ${rounds} rounds`,
    ours: `${found.toLocaleString("en-US")}, and ${wrong} wrong`,
    target: `all ${wanted.toLocaleString("en-US")}`,
    met: found === wanted && wrong === 0,
  });
}

export default { title: "Ingesting OTLP protobuf over HTTP", run } satisfies Suite;
