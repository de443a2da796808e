// Stress at rest, and the time to get there, beside Graphviz sfdp. Each engine lays out each graph
// once, with default settings, in a new process. The generated graphs are of kinds that the
// standard ones lack.
import * as graphs from "../../tests/support/graphs.ts";
import { stressMeter } from "../../tests/support/layouts.ts";
import { hasSharedData, MISSING_DATA } from "../../tests/support/shared-data.ts";
import { figure, type Report, type Suite } from "../suite.ts";
import { coldRun } from "./cold-run.ts";
import { geometricMean, SHARED_GRAPHS } from "./measures.ts";
import { hasSfdp, sfdp } from "./peers.ts";

const { lattice, randomTree, union } = graphs;

const GENERATED = {
  "60×60 grid": lattice(60, 60),
  "binary tree": graphs.fullTree(4095, 2),
  "random tree": randomTree(5000),
  "scale-free": graphs.scaleFree(4000, 2),
  "star": graphs.star(3000),
  "a grid and a tree": union(lattice(40, 40), randomTree(1500)),
  "forest": union(...[1500, 700, 300, 100, 100, 50, 50, 20].map(randomTree)),
};

function compare(report: Report, kind: string, named: [string, graphs.TestGraph][]): void {
  const stresses: number[] = [], times: number[] = [];
  for (const [name, graph] of named) {
    const meter = stressMeter(graph);
    const [ours, theirs] = [coldRun(graph), sfdp(graph)].map(({ points, milliseconds }) => {
      const stress = meter(points);
      return { stress, milliseconds, text: `stress ${figure(stress)}, ${figure(milliseconds)} ms` };
    });
    const stress = ours.stress / theirs.stress, time = ours.milliseconds / theirs.milliseconds;
    stresses.push(stress);
    if (graph.size > 2500) times.push(time);
    report.row({
      measure: `${name}, ${graph.size.toLocaleString("en-US")} vertices`,
      ours: ours.text,
      peer: `sfdp ${theirs.text} (ours ${stress.toFixed(2)}× and ${time.toFixed(2)}×)`,
      target: "stress at most 1.25×",
      met: stress <= 1.25,
    });
  }
  const summarise = (measure: string, ratios: number[], most: number): void =>
    report.row({
      measure: `${measure}, ${kind}, geometric mean`,
      ours: `${figure(geometricMean(ratios))}× sfdp's`,
      target: `at most ${most}×`,
      met: geometricMean(ratios) <= most,
    });
  summarise("stress", stresses, 1.05);
  summarise("time to rest over 2,500 vertices", times, 0.25);
}

const suite: Suite = {
  title: "Layouts at rest, beside Graphviz sfdp",
  run(report: Report): void {
    if (!hasSfdp()) return report.skip("stress and time", "needs Graphviz's sfdp on the PATH");
    if (hasSharedData) {
      compare(
        report,
        "standard graphs",
        SHARED_GRAPHS.map((name) => [name, graphs.sharedGraph(name)]),
      );
    } else report.skip("standard graphs", MISSING_DATA);
    compare(report, "generated graphs", Object.entries(GENERATED));
  },
};

export default suite;
