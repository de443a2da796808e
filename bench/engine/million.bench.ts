// A 1,000×1,000 grid with default settings. Memory is the peak resident size of the whole process,
// string ids included. Steps are timed by turns with those of a grid a tenth the size.
import process from "node:process";
import { Layout } from "../../engine/mod.ts";
import { lattice } from "../../tests/support/graphs.ts";
import { pointsOf, stressMeter } from "../../tests/support/layouts.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { millisecondsOf, stepMilliseconds } from "./measures.ts";

/** Without an edge list beside it, which would count towards the memory. */
function settledGrid(side: number): Layout {
  const layout = new Layout();
  for (let i = 0; i < side * side; i++) {
    if (i % side > 0) layout.addEdge(`${i - 1}`, `${i}`);
    if (i >= side) layout.addEdge(`${i - side}`, `${i}`);
  }
  layout.settle();
  return layout;
}

const suite: Suite = {
  title: "A million vertices",
  run(report: Report): void {
    const layouts: Layout[] = [];
    const seconds = millisecondsOf(() => layouts.push(settledGrid(1000))) / 1000;
    const gigabytes = 1024 * process.resourceUsage().maxRSS / 1e9;
    layouts.push(settledGrid(316));
    const rounds = Array.from(
      { length: 7 },
      () => layouts.map((layout, i) => stepMilliseconds(layout, i === 0 ? 2 : 20)),
    );
    for (const layout of layouts) layout.close();
    const [large, small] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
    const stress = stressMeter(lattice(1000, 1000))(pointsOf(layouts[0]));
    report.row({
      measure: "from the first edge to rest",
      ours: `${figure(seconds)} s, ${figure(gigabytes)} GB, stress ${figure(stress)}`,
      target: "under 1.5 GB",
      met: gigabytes < 1.5,
    });
    report.row({
      measure: "a step",
      ours: `${figure(large)} ms`,
      peer: `99,856 vertices ${figure(small)} ms (${figure(large / small)}×)`,
      target: "at most 15×",
      met: large <= 15 * small,
    });
  },
};

export default suite;
