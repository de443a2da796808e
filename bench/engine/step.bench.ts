// The time of one step beside other JavaScript engines, and on two threads beside one. Each engine
// takes the same number of steps from an unsettled start, which for Spanscape is its slowest case:
// random positions, so that the tree is sorted often. Stress is taken after those steps.
import { lattice, sharedGraph, type TestGraph } from "../../tests/support/graphs.ts";
import { layoutOf, pointsOf, stressMeter } from "../../tests/support/layouts.ts";
import { hasSharedData, MISSING_DATA } from "../../tests/support/shared-data.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { millisecondsOf, stepMilliseconds } from "./measures.ts";
import { d3Force, forceAtlas2, ngraph } from "./peers.ts";

const PEERS = { "ngraph.forcelayout": ngraph, "d3-force": d3Force, "ForceAtlas2": forceAtlas2 };

async function besidePeers(
  report: Report,
  name: string,
  graph: TestGraph,
  steps: number,
): Promise<void> {
  const layout = layoutOf(graph, { threads: 1 }), meter = stressMeter(graph);
  layout.randomize();
  const ours = stepMilliseconds(layout, steps), ourStress = meter(pointsOf(layout));
  for (const [peerName, peer] of Object.entries(PEERS)) {
    const { milliseconds, points } = await peer(graph, steps), theirs = milliseconds / steps;
    report.row({
      measure: `a step on ${name}, one thread; stress after ${steps} steps`,
      ours: `${figure(ours)} ms; ${figure(ourStress)}`,
      peer: `${peerName} ${figure(theirs)} ms (${figure(theirs / ours)}×); ${
        figure(meter(points))
      }`,
      ...(peer === ngraph && { target: "10× faster", met: theirs >= 10 * ours }),
    });
  }
}

/** Two layouts that are the same to the bit take turns, so that both meet the same machine. */
function besideOneThread(report: Report, side: number): void {
  const graph = lattice(side, side), steps = Math.ceil(500_000 / graph.size);
  const layouts = [1, 2].map((threads) => layoutOf(graph, { threads }));
  for (const layout of layouts) stepMilliseconds(layout, steps);
  const rounds = Array.from(
    { length: 9 },
    () => layouts.map((layout) => stepMilliseconds(layout, steps)),
  );
  for (const layout of layouts) layout.close();
  const [one, two] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
  report.row({
    measure: `a step on a ${side}×${side} grid, two threads`,
    ours: `${figure(two)} ms`,
    peer: `one thread ${figure(one)} ms (${figure(one / two)}×)`,
    target: "1.5× faster",
    met: one >= 1.5 * two,
  });
}

/** A step after an edit also rebuilds the flat arrays that the kernel reads. */
function whileEditing(report: Report): void {
  const layout = layoutOf(lattice(100, 100), { threads: 1 }), steps = 200;
  layout.settle();
  const quiet = stepMilliseconds(layout, steps);
  const editing = millisecondsOf(() => {
    for (let step = 0; step < steps; step++) {
      layout.addEdge(`${step * 49}`, `leaf ${step}`);
      layout.step();
    }
  }) / steps;
  report.row({
    measure: "a step with a new leaf in it, 100×100 grid, one thread",
    ours: `${figure(editing)} ms`,
    peer: `without edits ${figure(quiet)} ms`,
  });
}

const suite: Suite = {
  title: "One step of the layout",
  async run(report: Report): Promise<void> {
    besideOneThread(report, 159);
    besideOneThread(report, 317);
    whileEditing(report);
    if (hasSharedData) {
      await besidePeers(report, "crack (10,240 vertices)", sharedGraph("crack"), 100);
    } else report.skip("a step on crack", MISSING_DATA);
    await besidePeers(report, "a 317×317 grid (100,489 vertices)", lattice(317, 317), 4);
  },
};

export default suite;
