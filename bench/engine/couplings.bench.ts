// The multilevel dynamics beside one level, and `feedback` beside the paper's `dilation`. All on
// one thread. Untangling is the median over seeds of the steps from random positions to a stress of
// 0.02; a run that never gets there counts as the slowest.
import type { LayoutOptions } from "../../engine/mod.ts";
import { churn } from "../../tests/support/edge-churn.ts";
import { lattice, randomTree, scaleFree, type TestGraph } from "../../tests/support/graphs.ts";
import { distance, layoutOf, pointsOf, stressMeter } from "../../tests/support/layouts.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import {
  geometricMean,
  millisecondsOf,
  stepMilliseconds,
  stressCurve,
  UNTANGLED,
} from "./measures.ts";

const GRID = lattice(40, 40);
const COUPLINGS = ["feedback", "dilation"] as const;

function untangle(options: LayoutOptions, seeds: number, mostSteps: number): [number, string] {
  const counts = Array.from({ length: seeds }, (_, i) => {
    const curve = stressCurve(GRID, { ...options, seed: i + 1 }, 10, mostSteps);
    return curve.find(({ stress }) => stress <= UNTANGLED)?.steps ?? Infinity;
  });
  const steps = Math.min(median(counts), mostSteps), stuck = counts.filter((n) => n > mostSteps);
  return [steps, `${steps} (${stuck.length} of ${seeds} seeds stay twisted)`];
}

function reportUntangling(report: Report): void {
  const [single, singleText] = untangle({ levels: 1 }, 7, 3000);
  for (const coupling of COUPLINGS) {
    const [steps, text] = untangle({ coupling }, 15, 500);
    report.row({
      measure: `steps to untangle a 40×40 grid, ${coupling}`,
      ours: text,
      peer: `one level ${singleText}, ${figure(single / steps)}× as many`,
      target: "an eighth",
      met: 8 * steps <= single,
    });
  }
}

function reportRest(
  report: Report,
  name: string,
  graph: TestGraph,
  dims: 2 | 3,
  most: number,
): void {
  const meter = stressMeter(graph);
  for (const coupling of COUPLINGS) {
    for (const integrator of ["euler", "rk4"] as const) {
      const layout = layoutOf(graph, { coupling, integrator, dims });
      const restingStress = (): number =>
        layout.settle({ maxSteps: 5000 }) ? meter(pointsOf(layout)) : NaN;
      const loaded = restingStress();
      layout.randomize();
      const scattered = restingStress();
      report.row({
        measure: `stress at rest, ${name}, ${coupling}, ${integrator}`,
        ours: `${figure(loaded)} when loaded, ${figure(scattered)} from random positions`,
        target: `at most ${most}`,
        met: loaded <= most && scattered <= most,
      });
    }
  }
}

/** The median move of the others, in edges, for each of 30 new leaves; and the mean of those. */
function leafDisturbance(options: LayoutOptions): number {
  const layout = layoutOf(lattice(15, 15), options);
  layout.settle();
  let sum = 0;
  for (let leaf = 0; leaf < 30; leaf++) {
    const before = pointsOf(layout);
    layout.addEdge(`${leaf * 7}`, `leaf ${leaf}`);
    layout.settle();
    const after = pointsOf(layout);
    sum += median(before.map((point, i) => distance(point, after[i]))) / layout.meanEdgeLength;
  }
  return sum / 30;
}

function stressUnderChurn(options: LayoutOptions): number {
  const layout = layoutOf(GRID, options), meter = stressMeter(GRID);
  const edit = churn(
    GRID.edges,
    (a, b) => layout.removeEdge(`${a}`, `${b}`),
    (a, b) => layout.addEdge(`${a}`, `${b}`),
  );
  return median(Array.from({ length: 9 }, () => {
    for (let step = 0; step < 50; step++) {
      edit();
      layout.step();
    }
    return meter(pointsOf(layout));
  }));
}

function measureCoupling(options: LayoutOptions): Record<string, number> {
  const runs = [lattice(60, 60), randomTree(4000), scaleFree(4000, 2)].map((graph) => {
    const layout = layoutOf(graph, options), milliseconds = millisecondsOf(() => layout.settle());
    const stress = stressMeter(graph)(pointsOf(layout));
    return { milliseconds, stress, step: stepMilliseconds(layout, 50) };
  });
  const mean = (key: keyof typeof runs[0]): number => geometricMean(runs.map((run) => run[key]));
  return {
    "ms a step, over a grid, a tree and a scale-free graph": mean("step"),
    "ms to rest, over the same": mean("milliseconds"),
    "stress at rest, over the same": mean("stress"),
    "edges that the median vertex moves for a new leaf": leafDisturbance(options),
    "stress of a 40×40 grid with an edit in every step": stressUnderChurn(options),
  };
}

const suite: Suite = {
  title: "Levels and couplings",
  run(report: Report): void {
    reportUntangling(report);
    reportRest(report, "32×32 grid", lattice(32, 32), 2, 0.03);
    reportRest(report, "10×10×10 cube in 3D", lattice(10, 10, 10), 3, 0.035);
    const [feedback, dilation] = COUPLINGS.map((coupling) => measureCoupling({ coupling }));
    for (const [measure, value] of Object.entries(feedback)) {
      report.row({
        measure,
        ours: `feedback ${figure(value)}`,
        peer: `dilation ${figure(dilation[measure])} (${figure(dilation[measure] / value)}×)`,
      });
    }
  },
};

export default suite;
