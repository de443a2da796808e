// A week of a large system, written through the real recording and store code.
//
// Edges carry 0.05 to 500 calls a second, evenly on a log scale, with log-normal latencies and a
// slow tail. Each hour one edge in 200 is replaced and one service in 50 gets a new version.
// To keep it cheap, calls are handed over in one piece for each bucket that they would end up in,
// and edges draw their tallies from a pool. Nothing is compressed, so the pool saves no space.
import { Chance } from "../../demo/chance.ts";
import type { NodeIdentity } from "../../ingest/calls.ts";
import { DropCounts } from "../../ingest/drop-counts.ts";
import { NodeDirectory } from "../../ingest/node-directory.ts";
import type { Strand } from "../../topology/elements.ts";
import { ByteWriter } from "../../topology/figures/bytes.ts";
import { binOf, Tally } from "../../topology/figures/tally.ts";
import type { Place } from "../../topology/history/messages.ts";
import { Recording } from "../../topology/history/recording.ts";
import { TIERS } from "../../topology/history/store/grid.ts";
import { Store } from "../../topology/history/store/store.ts";
import { Topology } from "../../topology/topology.ts";

export const WEEK_MS = 7 * 86_400_000;
const PROFILES = 200;
const VARIANTS = 12;

/** Returns the ends of the edges that are there at the end. */
export function simulateWeek(
  folder: string,
  services: number,
  edges: number,
  endMs: number,
): [NodeIdentity, NodeIdentity][] {
  const chance = new Chance(6);
  const store = new Store(folder, { retainMs: WEEK_MS, maxBytes: Infinity });
  const recording = new Recording(store.nextRow);
  const topology = new Topology();
  const { graph } = topology;
  graph.journal.recorder = recording;

  const directory = new NodeDirectory(new DropCounts());
  const identities = Array.from(
    { length: services },
    (_, i) => directory.service(`service-${i}`, `team-${i % 40}`)!,
  );
  const addEdge = (callee: number, nowMs: number): Strand => {
    for (;;) {
      const [source, target] = [identities[chance.below(services)], identities[callee % services]];
      if (source === target || graph.findEdge(source.id, target.id)) continue;
      const ends = [graph.ensureNode(source, nowMs), graph.ensureNode(target, nowMs)];
      return graph.ensureStrand(graph.ensureEdge(ends[0], ends[1], nowMs), false, false, 0, nowMs);
    }
  };

  const end = Math.floor(endMs / 1000);
  const start = Math.ceil((end - WEEK_MS / 1000) / 3600) * 3600;
  const strands = Array.from({ length: edges }, (_, i) => addEdge(i, start * 1000));
  const pools = new Map<number, Uint8Array[]>();
  for (let second = start; second < end;) {
    const nowMs = second * 1000;
    if (second % 3600 === 0) {
      for (let i = 0; i < edges / 200; i++) {
        const index = chance.below(edges);
        graph.removeEdge(strands[index].edge, nowMs);
        strands[index] = addEdge(index, nowMs);
      }
      identities.filter((_, i) => second === start || (i + second / 3600) % 50 === 0)
        .forEach((service) => topology.noteService(service, `build-${second}`, nowMs));
    }
    const fits = (tier: typeof TIERS[number]): boolean => second + tier.width <= end - tier.age;
    const width = TIERS.findLast(fits)?.width ?? 1;
    if (!pools.has(width)) pools.set(width, poolOf(width, chance));
    const pool = pools.get(width)!;
    strands.forEach((strand, i) => {
      const tally = pool[i % PROFILES * VARIANTS + chance.below(VARIANTS)];
      if (tally.length > 0) recording.noteCalls(strand, second, tally, tally.length);
    });
    second += width;
    const places = second < end ? [] : identities.map((
      { id },
      i,
    ): [string, Place] => [id, { position: [2 * (i % 40), Math.floor(i / 40)], pinned: false }]);
    store.write({
      ...recording.take(),
      runningSinceMs: start * 1000,
      nowMs: second * 1000,
      places,
    });
  }
  store.upkeep(endMs);
  store.close();
  return strands.map(({ edge }) => [edge.source.identity, edge.target.identity]);
}

/** Encoded tallies of `seconds` for each profile: empty where no call fell in that time. */
function poolOf(seconds: number, chance: Chance): Uint8Array[] {
  const [tally, writer] = [new Tally(), new ByteWriter()];
  const draw = (expected: number): number => Math.floor(expected + chance.fraction());
  return Array.from({ length: PROFILES * VARIANTS }, (_, i) => {
    const profile = Math.floor(i / VARIANTS);
    const calls = seconds * 0.05 * 10_000 ** (profile / (PROFILES - 1));
    const medianMs = 1.5 ** (profile % 13);
    const spread = 0.3 + 0.1 * (profile % 7);
    tally.clear();
    for (const [share, scale] of [[0.99, 1], [0.01, 10]]) {
      for (let z = -6; z < 6; z += 0.04) {
        const count = draw(calls * share * 0.04 * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI));
        tally.addLatency(binOf(scale * medianMs * Math.exp(spread * z)), count);
      }
    }
    tally.calls = tally.observed = tally.timed;
    tally.errors = draw(tally.calls / 200);
    if (tally.calls > 0) tally.write(writer);
    return writer.take();
  });
}
