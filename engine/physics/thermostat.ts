import { STRIDE } from "../extra-force.ts";
import type { Settings } from "../options.ts";
import type { Climate } from "./dynamics.ts";
import type { Level } from "./level.ts";

// Times are in units of simulated time, which are steps at the default time step.
const STILL_TIME = 4;
const WINDOW_TIME = 10;
/** Travel in a window, as a share of the layout's radius, that no longer counts as progress. */
const LEAST_PROGRESS = 0.004;
/** The bar for progress rises by its first height in this time, so noise cannot clear it for ever. */
const PATIENCE_TIME = 50;
const HEAT_KEPT = 0.75;
const COLD_DAMPING = 0.7;
const SAMPLES = 256;

/**
 * Decides when a layout rests. With exact forces it runs down by itself. The tree's error keeps a
 * large one trembling, so once its shape stops changing it is cooled: forces fade and drag rises.
 */
export class Thermostat implements Climate {
  heat = 1;
  damping: number;

  #steps = 0;
  #stillTime = 0;
  #windowTime = 0;
  readonly #sample = new Float32Array(3 * SAMPLES);

  constructor(private readonly settings: Settings) {
    this.damping = settings.damping;
  }

  reheat(): void {
    this.heat = 1;
    this.damping = this.settings.damping;
    this.#steps = this.#stillTime = this.#windowTime = 0;
  }

  /** Takes in a step whose longest move was `move` mean edges. Returns whether the layout rests. */
  observe(level: Level, move: number, isExact: boolean): boolean {
    const { timeStep, restTolerance, coolAfter, damping } = this.settings;
    this.#steps++;
    this.#stillTime = move < restTolerance * timeStep ? this.#stillTime + timeStep : 0;
    if (this.heat < 1 || this.#steps >= coolAfter || (!isExact && this.#hasStalled(level))) {
      this.heat *= HEAT_KEPT ** timeStep;
      const cold = Math.max(damping, COLD_DAMPING);
      this.damping = cold + (damping - cold) * this.heat;
    }
    return this.#stillTime >= STILL_TIME * this.heat;
  }

  #hasStalled(level: Level): boolean {
    const { timeStep } = this.settings;
    if (this.#steps > 1 && (this.#windowTime += timeStep) < WINDOW_TIME) return false;
    this.#windowTime = 0;
    const bar = LEAST_PROGRESS * (1 + this.#steps * timeStep / PATIENCE_TIME);
    return this.#travel(level) < bar && this.#steps > 1;
  }

  /** How far a sample of the vertices has moved since the last call, over its radius. */
  #travel({ graph, positions }: Level): number {
    const x = positions.floats, sample = this.#sample, stride = graph.vertexCount / SAMPLES;
    const sums = [0, 0, 0], isDense = graph.vertexCount === graph.vertexBound;
    let count = 0, moved = 0, squares = 0;
    for (let vertex = 0, seen = 0; vertex < graph.vertexBound && count < SAMPLES; vertex++) {
      // Without free indices, the next vertex of the sample needs no search.
      if (isDense) vertex = seen = Math.max(vertex, Math.ceil(count * stride));
      if (!graph.hasVertex(vertex) || seen++ < count * stride) continue;
      for (let axis = 0; axis < 3; axis++) {
        const value = x[vertex * STRIDE + axis];
        moved += (value - sample[3 * count + axis]) ** 2;
        sample[3 * count + axis] = value;
        sums[axis] += value;
        squares += value * value;
      }
      count++;
    }
    return Math.sqrt(moved / (squares - Math.hypot(...sums) ** 2 / count));
  }
}
