// The map of the page's benchmarks, and the moves that both contenders are given.
import { hashShare } from "../../web/scene/easing.ts";

const TEAM_SIZE = 50;

export interface BigMap {
  nodes: { id: string; at: number[]; namespace: string }[];
  edges: { source: string; target: string; rate: number; errorRate: number }[];
}

/** Teams on a grid. Of each node's two calls, nine in ten stay in its team; a few of them fail. */
export function bigMap(nodeCount: number): BigMap {
  const columns = Math.ceil(Math.sqrt(nodeCount / TEAM_SIZE));
  const nodes = Array.from({ length: nodeCount }, (_, index) => {
    const team = Math.floor(index / TEAM_SIZE), member = index % TEAM_SIZE;
    const x = team % columns * 14 + member % 7 * 1.7;
    const y = Math.floor(team / columns) * 9.5 + Math.floor(member / 7);
    return { id: `service-${index}`, at: [x, y], namespace: `team-${team}` };
  });
  const edges = nodes.flatMap(({ id }, index) =>
    [0, 1].map((call) => {
      const chance = (what: string): number => hashShare(`${what} ${call} ${id}`);
      const hop = 1 + call * 7 + Math.floor(chance("hop") * 7);
      const teamStart = index - index % TEAM_SIZE;
      const away = chance("far") < 0.1 ? TEAM_SIZE * Math.floor(1 + chance("team") * 20) : 0;
      return {
        source: id,
        target: nodes[(teamStart + away + (index + hop) % TEAM_SIZE) % nodeCount].id,
        rate: 200 * chance("rate") ** 4 + 0.1,
        errorRate: chance("fails") < 0.002 ? 0.3 : 0,
      };
    })
  );
  return { nodes, edges };
}

/** Every node circles its place, so that all move in every frame. */
export function positionsAt({ nodes }: BigMap, frame: number): Float32Array {
  const positions = new Float32Array(nodes.length * 2);
  nodes.forEach(({ at: [x, y] }, index) => {
    positions[2 * index] = x + 0.25 * Math.cos(frame / 4 + index);
    positions[2 * index + 1] = y + 0.25 * Math.sin(frame / 4 + index);
  });
  return positions;
}
