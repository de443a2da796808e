import { STRIDE } from "../extra-force.ts";
import { Block, type Kernel, VECTOR_BYTES } from "../kernel/kernel.ts";

/** Anything that the integrator moves: the vertices of a level, or the four vectors of a frame. */
export class Particles {
  /** One more than the highest index in use. */
  bound = 0;
  readonly positions: Block;
  readonly velocities: Block;
  readonly accelerations: Block;
  /** Runge-Kutta's state between its stages. */
  readonly saved: Block;

  constructor(readonly kernel: Kernel) {
    this.positions = new Block(kernel);
    this.velocities = new Block(kernel);
    this.accelerations = new Block(kernel);
    this.saved = new Block(kernel);
  }

  /** Scales all positions about the origin. */
  enlarge(factor: number): void {
    const x = this.positions.floats;
    for (let at = 0; at < this.bound * STRIDE; at++) x[at] *= factor;
  }

  resize(bound: number): void {
    this.bound = bound;
    this.positions.reserve(bound * VECTOR_BYTES);
    this.velocities.reserve(bound * VECTOR_BYTES);
    this.accelerations.reserve(bound * VECTOR_BYTES);
  }
}
