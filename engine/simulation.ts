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
import { type Random, seededRandom } from "./random.ts";

/** Below this many vertices, starting threads costs more than they save. */
const FEWEST_THREADED_VERTICES = 8000;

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
    this.wake();
  }

  wake(): void {
    this.resting = false;
    this.#thermostat.reheat();
  }

  sleep(): void {
    this.catchUp();
    for (const particles of this.dynamics.moving) particles.velocities.floats.fill(0);
    this.resting = true;
    this.#kernel.pool.dismiss();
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
    this.wake();
  }

  randomize(): void {
    const x = this.finest.positions.floats;
    const pins = [...this.surroundings.pinned]
      .map((vertex) => ({
        vertex,
        position: [...x.subarray(vertex * STRIDE, (vertex + 1) * STRIDE)],
      }));
    scatter(this.sized(), this.settings, this.random);
    for (const { vertex, position } of pins) this.moveTo(vertex, position);
    this.newcomers.clear();
    this.catchUp();
    this.dynamics.restart();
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
    const { settings, finest, dynamics } = this;
    for (const force of settings.forces) force.beforeStep?.();
    if (finest.graph.vertexCount === 0) return this.sleep();
    const integrate = settings.integrator === "rk4" ? rk4 : euler;
    const unit = this.meanEdgeLength;
    const move = integrate(dynamics, this.#thermostat, settings.timeStep, settings.maxMove * unit);
    this.steps++;
    this.#measureEdges();
    if (this.surroundings.isBusy) this.#thermostat.reheat();
    else if (this.#thermostat.observe(finest, move / unit, dynamics.forces.isExact)) this.sleep();
  }

  close(): void {
    this.#kernel.pool.dismiss();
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
      this.levels[k].findHomes(this.levels[k + 1], coarseners[k]);
    }
    this.dynamics.forces.mirror();
  }
}
