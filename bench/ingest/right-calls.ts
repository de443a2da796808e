import type { Pairs } from "../../tests/support/astronomy.ts";
import type { ServiceMap } from "../../topology/map.ts";

/** Of the calls between two services that `rounds` replays must give: how many, found, and wrong. */
export function compareCalls(
  { nodes, edges }: ServiceMap,
  { pairs }: Pairs,
  rounds: number,
): { wanted: number; found: number; wrong: number } {
  const names = new Map(
    nodes.filter(({ kind }) => kind === "service").map(({ id, name }) => [id, name]),
  );
  const result = { wanted: 0, found: 0, wrong: 0 };
  for (const { calls } of pairs) result.wanted += calls * rounds;
  for (const edge of edges) {
    const [source, target] = [names.get(edge.source), names.get(edge.target)];
    if (!source || !target || source === target) continue;
    const pair = pairs.find((each) => each.source === source && each.target === target);
    const [answered, wanted] = [edge.calls - edge.inferred, (pair?.calls ?? 0) * rounds];
    result.found += Math.min(answered, wanted);
    result.wrong += Math.max(0, answered - wanted);
  }
  return result;
}
