// A twisted mesh is a true minimum of the energy in the plane, and no gentle force leads out of
// it. So a layout that has changed a great deal is compared with a fresh draft before it rests.
import { STRIDE } from "../extra-force.ts";
import type { Settings } from "../options.ts";
import type { Forces } from "../physics/forces.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";
import { placeInBulk } from "./bulk.ts";
import { Draft } from "./draft.ts";

/** The share of the energy that a draft must save to be worth the upheaval. */
const LEAST_SAVING = 0.02;
const DRAFT_STEPS = 30;
const FEWEST_GLIDE_STEPS = 40;

/** Eases a level from where it stands to other positions. */
export class Glide {
  readonly #start: Float32Array;
  readonly #steps: number;
  #taken = 0;

  constructor(private readonly level: Level, private readonly end: Float32Array, maxMove: number) {
    this.#start = level.positions.floats.slice(0, end.length);
    let farthest = 0;
    for (let at = 0; at < end.length; at += STRIDE) {
      const way = Math.hypot(end[at] - this.#start[at], end[at + 1] - this.#start[at + 1]);
      farthest = Math.max(farthest, way);
    }
    // At its fastest the easing moves at 1.5 times its mean speed.
    this.#steps = Math.max(FEWEST_GLIDE_STEPS, Math.ceil(1.5 * farthest / maxMove));
  }

  /** Returns false on arrival. */
  step(): boolean {
    const t = ++this.#taken / this.#steps, eased = t * t * (3 - 2 * t);
    const x = this.level.positions.floats, start = this.#start;
    for (let at = 0; at < start.length; at++) {
      x[at] = start[at] + eased * (this.end[at] - start[at]);
    }
    return t < 1;
  }
}

/** Moves, turns and perhaps mirrors `points` to lie as close to `model` as they can. */
function align(points: Float32Array, model: Float32Array, { graph }: Level): void {
  const offsets: number[] = [];
  for (let i = 0; i < graph.vertexBound; i++) if (graph.hasVertex(i)) offsets.push(i * STRIDE);
  const mean = (value: (at: number) => number): number =>
    offsets.reduce((sum, at) => sum + value(at), 0) / offsets.length;
  const [centre, modelCentre] = [points, model]
    .map((x) => [0, 1].map((axis) => mean((at) => x[at + axis])));
  const [[xx, xy], [yx, yy]] = [0, 1].map((row) =>
    [0, 1].map((column) => mean((at) => model[at + row] * (points[at + column] - centre[column])))
  );
  const flip = xx * yy < xy * yx ? -1 : 1, angle = Math.atan2(yx - flip * xy, xx + flip * yy);
  for (const at of offsets) {
    const x = points[at] - centre[0], y = flip * (points[at + 1] - centre[1]);
    points[at] = modelCentre[0] + x * Math.cos(angle) - y * Math.sin(angle);
    points[at + 1] = modelCentre[1] + x * Math.sin(angle) + y * Math.cos(angle);
  }
}

/** Positions of clearly less energy, if a fresh draft finds any. Leaves the layout where it is. */
export function findBetterLayout(
  levels: readonly Level[],
  forces: Forces,
  settings: Settings,
  random: Random,
): Float32Array | undefined {
  const [level] = levels, x = level.positions.floats, length = level.bound * STRIDE;
  const present = x.slice(0, length), draft = new Draft(levels, forces, settings, random);
  const presentEnergy = draft.energy();
  placeInBulk(levels, forces, settings, random, () => {});
  draft.relax(DRAFT_STEPS);
  const isBetter = draft.energy() < (1 - LEAST_SAVING) * presentEnergy;
  const fresh = x.slice(0, length);
  x.set(present);
  if (!isBetter) return undefined;
  align(fresh, present, level);
  return fresh;
}
