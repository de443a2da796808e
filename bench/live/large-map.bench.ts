// Service maps of about 2,000 and 10,000 nodes: seeded companies of teams, with and without their
// namespaces, on one thread. Time is CPU time from the first edge to rest. "Fills" is the share of
// a 16:9 screen that the map's bounding box takes when fitted.
import { Box } from "../../engine/map/box.ts";
import type { PlacementName } from "../../engine/map/placement.ts";
import { ServiceMapLayout } from "../../engine/map/service-map.ts";
import { figure, type Report, type Suite } from "../suite.ts";
import { type CallGraph, company } from "./call-graphs.ts";
import { countOverlaps, forwardShare, namesIn, pictureOf } from "./measures.ts";

const TEAM_SIZE = 24;

function cpuSeconds(action: () => void): number {
  const start = process.cpuUsage();
  action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

function measure(report: Report, { calls, groups }: CallGraph, placement: PlacementName): void {
  const names = namesIn(calls);
  const map = new ServiceMapLayout({ threads: 1, placement });
  const seconds = cpuSeconds(() => {
    for (const name of names) map.addVertex(name, { group: groups.get(name) });
    for (const call of calls) map.addEdge(...call);
    map.settle();
  });
  const picture = pictureOf(map, names);
  const leafSeconds = cpuSeconds(() => {
    map.addEdge(names[names.length >> 1], "new-leaf");
    while (map.step());
  });
  map.close();
  const box = new Box();
  for (const [x, y] of picture.values()) box.include(x, y);
  const shape = box.width / box.height / (16 / 9);
  const overlaps = countOverlaps(picture);
  report.row({
    measure: `${placement}: ${figure(names.length)} nodes, ${
      groups.size > 0 ? "in" : "without"
    } namespaces`,
    ours: `${figure(seconds)} s, a leaf ${figure(leafSeconds)} s; ${overlaps} overlaps; ` +
      `${figure(100 * forwardShare(picture, calls))}% left to right; ` +
      `fills ${figure(100 * Math.min(shape, 1 / shape))}%`,
    target: "no labels overlap",
    met: overlaps === 0,
  });
}

export default {
  title: "Large service maps",
  run(report: Report): void {
    for (const teams of [80, 400]) {
      const graph = company(teams, TEAM_SIZE, 1);
      for (const placement of ["planned", "forces"] as const) {
        measure(report, graph, placement);
        measure(report, { calls: graph.calls, groups: new Map() }, placement);
      }
    }
  },
} satisfies Suite;
