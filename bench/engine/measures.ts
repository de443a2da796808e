import type { Layout, LayoutOptions } from "../../engine/mod.ts";
import type { TestGraph } from "../../tests/support/graphs.ts";
import { layoutOf, pointsOf, stressMeter } from "../../tests/support/layouts.ts";

export const SHARED_GRAPHS: string[] = [
  "vizceral",
  "dwt_1005",
  "1138_bus",
  "jagmesh7",
  "3elt",
  "USPowerGrid",
  "add32",
  "crack",
  "as-22july06",
];

/** A grid below this stress has no fold or twist left. */
export const UNTANGLED = 0.02;

export function millisecondsOf(action: () => void): number {
  const start = performance.now();
  action();
  return performance.now() - start;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The mean time of a step, over `steps` steps that are kept from cooling. */
export function stepMilliseconds(layout: Layout, steps: number): number {
  return millisecondsOf(() => {
    for (let step = 0; step < steps; step++) {
      layout.wake();
      layout.step();
    }
  }) / steps;
}

/**
 * The stress after every `interval` steps from random positions. This is the dynamics alone: it is
 * never cooled, and never helped out of a twist.
 */
export function* stressCurve(
  graph: TestGraph,
  options: LayoutOptions,
  interval: number,
  mostSteps: number,
): Generator<{ steps: number; stress: number }> {
  const layout = layoutOf(graph, { ...options, untwist: false }), stress = stressMeter(graph);
  layout.randomize();
  for (let steps = 0; steps <= mostSteps; steps += interval) {
    yield { steps, stress: stress(pointsOf(layout)) };
    stepMilliseconds(layout, interval);
  }
}
