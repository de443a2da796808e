import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import type { Hierarchy } from "../graph/hierarchy.ts";
import { naturalLength, type Settings } from "../options.ts";
import type { Random } from "../random.ts";
import {
  accelerateLevel,
  type Climate,
  type Dynamics,
  type Outside,
  OWN_EXPOSURE,
  setBallasts,
} from "./dynamics.ts";
import { Forces } from "./forces.ts";
import { Frame } from "./frame.ts";
import type { Level } from "./level.ts";
import type { Particles } from "./particles.ts";

const SMALLEST_COPY = 0.1;

/**
 * The paper's coupling: each level is laid out by its own forces, and carried along by the level
 * above through an affine frame. The state is x rather than δ = x − αy − β, so a change of grouping
 * changes the displacements and leaves every position and velocity as it was.
 */
export class Dilation implements Dynamics {
  moving: Particles[] = [];
  /** `frames[k]` projects level `k + 1` onto level `k`. */
  readonly frames: Frame[] = [];
  #levels: readonly Level[] = [];
  readonly #forces: Forces[];

  constructor(
    readonly forces: Forces,
    private readonly settings: Settings,
    private readonly outside: Outside,
    private readonly hierarchy: Hierarchy,
    private readonly random: Random,
  ) {
    this.#forces = [forces];
  }

  mirror(levels: readonly Level[]): void {
    const knownDepth = this.#levels.length;
    this.#levels = levels;
    levels.forEach((level, k) => {
      level.weighAlone();
      level.traceEdges();
      level.exposures.floats.fill(OWN_EXPOSURE, 0, level.bound);
      setBallasts(level, this.settings.springConstant);
      (this.#forces[k] ??= new Forces(level, this.settings)).mirror();
      if (k === 0) return;
      this.frames[k - 1] ??= new Frame(level.kernel, this.settings.dims);
      if (k < knownDepth) this.#placeNewGroups(k);
      else this.#placeLevel(k);
      this.frames[k - 1].noteEdits(level.graph, knownDepth === 0);
    });
    this.moving = [...levels, ...this.frames.slice(0, levels.length - 1)];
  }

  restart(): void {
    const levels = this.#levels;
    this.#levels = [];
    this.mirror(levels);
  }

  afterStep(dt: number): void {
    for (const frame of this.frames) frame.regainTrust(dt);
  }

  accelerate({ heat, damping }: Climate): void {
    const levels = this.#levels, { settings, outside } = this, { scales } = outside;
    for (let k = levels.length - 1; k >= 0; k--) {
      const level = levels[k];
      this.#forces[k].evaluate(scales);
      const added = k === 0 ? outside.addForces() : undefined;
      if (added) setBallasts(level, settings.springConstant * scales.springs, added);
      accelerateLevel(level, undefined, heat, damping);
      if (k + 1 === levels.length) continue;
      const frame = this.frames[k];
      frame.pull(level, levels[k + 1], heat * settings.frameGain, settings.frameDamping);
      frame.carry(level, levels[k + 1], settings.timeDilation, damping);
    }
    outside.hold(levels[0].accelerations.floats);
  }

  /** Starts a level as a copy of the one below, shrunk to be as near its own rest as that is. */
  #placeLevel(k: number): void {
    const level = this.#levels[k], { newGroups } = this.hierarchy.coarseners[k - 1];
    for (let group = 0; group < level.bound; group++) newGroups.push(group);
    this.frames[k - 1].reset(1);
    this.#placeNewGroups(k);
    const ratio = this.#forces[k].bestScale() / this.#forces[k - 1].bestScale();
    const share = level.graph.vertexCount / this.#levels[k - 1].graph.vertexCount;
    const factor = Math.max(SMALLEST_COPY, Math.min(ratio, share ** (1 / this.settings.dims)));
    level.enlarge(factor);
    this.frames[k - 1].reset(1 / factor);
  }

  /** Starts each new group of level `k` where the frame takes it to its members' centre. */
  #placeNewGroups(k: number): void {
    const members = this.#levels[k - 1], groups = this.#levels[k], frame = this.frames[k - 1];
    const { newGroups } = this.hierarchy.coarseners[k - 1], { dims } = this.settings;
    if (newGroups.size === 0) return;
    const counts = new Float32Array(groups.bound), parents = members.parents.ints;
    for (let i = 0; i < members.bound; i++) if (parents[i] !== NONE) counts[parents[i]]++;
    const centres = new Float64Array(groups.bound * STRIDE), x = members.positions.floats;
    for (let i = 0; i < members.bound; i++) {
      if (parents[i] === NONE) continue;
      for (let axis = 0; axis < dims; axis++) {
        centres[parents[i] * STRIDE + axis] += x[i * STRIDE + axis] / counts[parents[i]];
      }
    }
    const nudge = 0.01 * naturalLength(this.settings), { graph } = groups;
    while (newGroups.size > 0) {
      const group = newGroups.pop(), at = group * STRIDE;
      let half = graph.firstHalf(group);
      while (half !== NONE && newGroups.has(graph.neighbourAt(half))) half = graph.nextHalf(half);
      const near = half === NONE ? at : graph.neighbourAt(half) * STRIDE;
      const y = frame.unproject(
        centres.subarray(at, at + dims),
        [...groups.positions.floats.subarray(near, near + dims)],
      );
      groups.positions.floats.set(y.map((value) => value + nudge * (this.random() - 0.5)), at);
      groups.velocities.floats.fill(0, at, at + STRIDE);
    }
  }
}
