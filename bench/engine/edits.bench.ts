// The cost of keeping all levels up to date. An edit removes a random edge or puts one back, through
// `Layout`, with string ids. Each is carried to the top before the next, unless the row says
// otherwise; in use, all edits between two steps go up together. Rates are medians of five rounds.
import { churn, hierarchyOf, operationsPerEdit } from "../../tests/support/edge-churn.ts";
import { lattice, scaleFree, star, type TestGraph } from "../../tests/support/graphs.ts";
import { layoutOf } from "../../tests/support/layouts.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { millisecondsOf } from "./measures.ts";

const ROUND_MS = 300;

function editsASecond(graph: TestGraph, edges: TestGraph["edges"], batch: number): number {
  const layout = layoutOf(graph), ids = [...layout.ids()];
  const edit = churn(
    edges,
    (a, b) => layout.removeEdge(ids[a], ids[b]),
    (a, b) => layout.addEdge(ids[a], ids[b]),
  );
  // Asking for the sizes is what brings the levels up to date without a step.
  const update = (): number[] => layout.levelSizes;
  update();
  return median(Array.from({ length: 5 }, () => {
    let edits = 0, milliseconds = 0;
    for (; milliseconds < ROUND_MS; edits += 1000) {
      milliseconds += millisecondsOf(() => {
        for (let i = 1; i <= 1000; i++) {
          edit();
          if (i % batch === 0) update();
        }
      });
    }
    return 1000 * edits / milliseconds;
  }));
}

function reportRates(report: Report): void {
  const grid = lattice(317, 317), rate = editsASecond(grid, grid.edges, 1);
  report.row({
    measure: "edits through all levels, grid of 100,489 vertices",
    ours: `${figure(rate)} a second`,
    target: "50,000",
    met: rate >= 50_000,
  });
  const hub = star(100_000), hubs = scaleFree(100_000, 1), dense = scaleFree(100_000, 2);
  const besideFirst = ({ edges }: TestGraph): TestGraph["edges"] => edges.filter(([a]) => a < 5);
  const others: [string, TestGraph, TestGraph["edges"], number][] = [
    ["the grid, 1,000 edits at a time", grid, grid.edges, 1000],
    ["beside a hub with 100,000 leaves", hub, hub.edges, 1],
    ["beside the hubs of a scale-free tree of 100,000", hubs, besideFirst(hubs), 1],
    ["a scale-free graph of 100,000, whose coarse levels are dense", dense, dense.edges, 1],
    ["the same, 1,000 edits at a time", dense, dense.edges, 1000],
  ];
  for (const [measure, ...args] of others) {
    report.row({ measure, ours: `${figure(editsASecond(...args))} a second` });
  }
}

function reportOperations(report: Report): void {
  let smallest: number | undefined;
  for (const side of [32, 100, 317]) {
    const graph = lattice(side, side);
    const levels = operationsPerEdit(hierarchyOf(graph), graph.edges, 20_000);
    const total = levels.reduce((sum, operations) => sum + operations);
    report.row({
      measure: `operations per edit, grid of ${graph.size.toLocaleString("en-US")} vertices`,
      ours: `${figure(levels[0])} on the first level, ${figure(total)} on all`,
      ...(smallest &&
        { target: "first level within 15% of 1,024's", met: levels[0] <= 1.15 * smallest }),
    });
    smallest ??= levels[0];
  }
}

const suite: Suite = {
  title: "Dynamic coarsening",
  run(report: Report): void {
    reportRates(report);
    reportOperations(report);
  },
};

export default suite;
