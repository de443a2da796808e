import { STRIDE } from "./extra-force.ts";
import { Hierarchy } from "./graph/hierarchy.ts";
import { Kernel } from "./kernel/kernel.ts";
import { naturalLength, type Settings } from "./options.ts";
import { Dilation } from "./physics/dilation.ts";
import type { Dynamics } from "./physics/dynamics.ts";
import { Feedback } from "./physics/feedback.ts";
import { Forces } from "./physics/forces.ts";
import { euler, rk4 } from "./physics/integrators.ts";
import { Level } from "./physics/level.ts";
import { Surroundings } from "./physics/surroundings.ts";
import { Thermostat } from "./physics/thermostat.ts";
import { placeInBulk } from "./placement/bulk.ts";
import { Newcomers } from "./placement/newcomers.ts";
import { scatter } from "./placement/scatter.ts";
import { breakSymmetry } from "./placement/symmetry.ts";
import { findBetterLayout, Glide } from "./placement/untwisting.ts";
import { type Random, seededRandom } from "./random.ts";

/** Below this many vertices, starting threads costs more than they save. */
const FEWEST_THREADED_VERTICES = 8000;
/** Beyond this, a draft to compare the layout with would hold up its steps for too long. */
const MOST_UNTWISTED_VERTICES = 20_000;
/** Edits, as a share of the edges, after which a layout may have become twisted. */
const UPHEAVAL = 0.5;
/** In natural lengths. Keeps positions finite even under constants that make the motion unstable. */
const LONGEST_MOVE = 1e4;

/** The engine behind `Layout`, on vertex indices. Edits go to `hierarchy.finest`. */
export class Simulation {
  readonly hierarchy: Hierarchy;
  readonly finest: Level;
  readonly dynamics: Dynamics;
  readonly newcomers: Newcomers;
  readonly surroundings: Surroundings;
  readonly random: Random;
  /** The levels in use, as of the last `catchUp`. */
  levels: Level[];
  resting = true;
  steps = 0;
  /** As of the last step, and the natural length while there are no edges. */
  meanEdgeLength: number;

  readonly #kernel: Kernel;
  readonly #thermostat: Thermostat;
  readonly #everyLevel: Level[];
  #isBehind = false;
  /** Edits since the layout was last known to be free of twists. */
  #editsUnchecked = 0;
  #hasGivenPositions = false;
  #glide: Glide | undefined;

  constructor(private readonly settings: Settings) {
    this.random = seededRandom(settings.seed);
    this.hierarchy = new Hierarchy(settings.seed, settings.levels);
    this.#kernel = new Kernel(settings.threads);
    this.finest = new Level(this.#kernel, this.hierarchy.finest);
    this.levels = [this.finest];
    this.#everyLevel = [this.finest];
    this.newcomers = new Newcomers(this.finest, settings.dims, this.random);
    this.surroundings = new Surroundings(this.finest, settings);
    this.#thermostat = new Thermostat(settings);
    this.meanEdgeLength = naturalLength(settings);
    const forces = new Forces(this.finest, settings);
    this.dynamics = settings.coupling === "dilation"
      ? new Dilation(forces, settings, this.surroundings, this.hierarchy, this.random)
      : new Feedback(forces, settings, this.surroundings);
  }

  /** To be called after an edit that the masses or the levels depend on. */
  changed(): void {
    this.#isBehind = true;
    this.#editsUnchecked++;
    this.#glide = undefined;
    this.wake();
  }

  wake(): void {
    this.resting = false;
    this.#thermostat.reheat();
  }

  /** Accepts the layout as it stands. */
  sleep(): void {
    this.catchUp();
    this.#editsUnchecked = 0;
    this.#glide = undefined;
    this.#rest();
  }

  /** The finest level, with room for every vertex added so far. */
  sized(): Level {
    const { finest } = this;
    if (finest.bound < finest.graph.vertexBound) finest.resize(finest.graph.vertexBound);
    return finest;
  }

  /** To be called for a removed vertex. */
  forget(vertex: number): void {
    this.newcomers.delete(vertex);
    this.surroundings.pinned.delete(vertex);
    this.finest.setCharge(vertex, 1);
    this.finest.velocities.floats.fill(0, vertex * STRIDE, (vertex + 1) * STRIDE);
  }

  /** Puts a vertex somewhere, standing still. */
  moveTo(vertex: number, position: readonly number[]): void {
    const finest = this.sized(), at = vertex * STRIDE;
    finest.velocities.floats.fill(0, at, at + STRIDE);
    finest.positions.floats.fill(0, at, at + STRIDE).set(position, at);
    this.newcomers.delete(vertex);
    this.#hasGivenPositions ||= !this.surroundings.pinned.has(vertex);
    this.#glide = undefined;
    this.wake();
  }

  randomize(): void {
    const x = this.finest.positions.floats;
    const pins = [...this.surroundings.pinned]
      .map((vertex) => ({
        vertex,
        position: [...x.subarray(vertex * STRIDE, (vertex + 1) * STRIDE)],
      }));
    scatter(this.sized(), this.settings, this.random, this.newcomers.extent().centre);
    for (const { vertex, position } of pins) this.moveTo(vertex, position);
    this.newcomers.clear();
    this.catchUp();
    this.dynamics.restart();
    this.#editsUnchecked = Infinity;
    this.#glide = undefined;
    this.wake();
  }

  /** Carries the edits through all levels, and gives every vertex a position. */
  catchUp(onLevel: (level: number) => void = () => {}): void {
    if (!this.#isBehind) return;
    this.#isBehind = false;
    this.#hire();
    this.hierarchy.update();
    this.#mirrorLevels();
    const { newcomers, finest, dynamics } = this;
    const isBulk = newcomers.count > 0 && newcomers.count === finest.graph.vertexCount;
    if (isBulk) {
      newcomers.clear();
      this.#editsUnchecked = 0;
      placeInBulk(this.levels, dynamics.forces, this.settings, this.random, onLevel);
    } else if (newcomers.count > 0) newcomers.place(this.meanEdgeLength);
    dynamics.mirror(this.levels);
    if (isBulk) dynamics.restart();
    this.#measureEdges();
  }

  step(): void {
    if (this.resting) return;
    this.catchUp();
    this.#hire();
    for (const force of this.settings.forces) force.beforeStep?.();
    if (this.finest.graph.vertexCount === 0) return this.#rest();
    this.steps++;
    if (!this.#glide) this.#integrate();
    else if (!this.#glide.step()) {
      this.#glide = undefined;
      this.#editsUnchecked = 0;
      this.dynamics.restart();
      this.wake();
    }
    this.#measureEdges();
  }

  close(): void {
    this.#kernel.pool.dismiss();
  }

  #rest(): void {
    for (const particles of this.dynamics.moving) particles.velocities.floats.fill(0);
    this.resting = true;
    this.#kernel.pool.dismiss();
  }

  #integrate(): void {
    const { settings, finest, dynamics } = this, thermostat = this.#thermostat;
    const integrate = settings.integrator === "rk4" ? rk4 : euler, unit = this.meanEdgeLength;
    if (this.#hasGivenPositions && this.surroundings.scales.repulsion > 0) {
      breakSymmetry(finest, this.surroundings.pinned, settings, this.random);
    }
    this.#hasGivenPositions = false;
    const maxMove = Math.min(settings.maxMove * unit, LONGEST_MOVE * naturalLength(settings));
    const move = integrate(dynamics, thermostat, settings.timeStep, maxMove);
    dynamics.afterStep?.(settings.timeStep);
    if (this.surroundings.isBusy) return thermostat.reheat();
    if (!thermostat.observe(finest, move / unit, dynamics.forces.isExact)) return;
    if (this.#mayBeTwisted()) this.#untwist();
    if (!this.#glide) this.#rest();
  }

  #mayBeTwisted(): boolean {
    const { untwist, dims, forces, gravity } = this.settings, { graph } = this.finest;
    // A draft knows nothing of pins or extra forces, and would shuffle separate components.
    const isPlain = forces.length === 0 && this.surroundings.pinned.size === 0 &&
      gravity.every((component) => component === 0) && this.dynamics.forces.components.count === 1;
    return untwist && dims === 2 && isPlain && this.levels.length > 2 &&
      graph.vertexCount <= MOST_UNTWISTED_VERTICES &&
      this.#editsUnchecked >= UPHEAVAL * graph.edgeCount;
  }

  #untwist(): void {
    const { settings, dynamics } = this;
    this.#mirrorLevels();
    const coarse = this.levels.slice(1).map(({ positions }) => positions.floats.slice());
    const better = findBetterLayout(this.levels, dynamics.forces, settings, this.random);
    coarse.forEach((positions, k) => this.levels[k + 1].positions.floats.set(positions));
    dynamics.mirror(this.levels);
    if (better) {
      this.#glide = new Glide(this.finest, better, settings.maxMove * this.meanEdgeLength);
    } else this.#editsUnchecked = 0;
  }

  #hire(): void {
    if (this.finest.graph.vertexCount >= FEWEST_THREADED_VERTICES) this.#kernel.pool.hire();
  }

  #measureEdges(): void {
    this.meanEdgeLength = this.finest.meanEdgeLength() ?? naturalLength(this.settings);
  }

  #mirrorLevels(): void {
    const { graphs, coarseners, depth } = this.hierarchy, { gravity } = this.settings;
    const hasGravity = gravity.some((component) => component !== 0);
    for (let k = 0; k < depth; k++) {
      const level = this.#everyLevel[k] ??= new Level(this.#kernel, graphs[k]);
      level.mirror(k + 1 < depth ? coarseners[k] : undefined);
      if (k === 0) {
        level.weighAlone();
        if (hasGravity) level.pullAlongEdges(gravity);
      } else {
        level.weighAsSumOf(this.#everyLevel[k - 1], coarseners[k - 1]);
        if (hasGravity) level.pullAsSumOf(this.#everyLevel[k - 1]);
      }
    }
    this.levels = this.#everyLevel.slice(0, depth);
    for (let k = depth - 1; k >= 0; k--) {
      this.levels[k].traceEdges(this.levels[k + 1], coarseners[k]);
    }
    this.dynamics.forces.mirror();
  }
}
