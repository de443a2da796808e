/** Numbers a vertex takes in the flat arrays: x, y, z and one lane that is the engine's own. */
export const STRIDE = 4;

/** The finest level during one force evaluation. Vertex `i` starts at `i * STRIDE`. */
export interface ForceField {
  readonly dims: 2 | 3;
  /** One more than the highest vertex index. Some indices below it may be free. */
  readonly capacity: number;
  readonly positions: Float32Array;
  /** Holds the built-in forces. Add to x, y and (in three dimensions) z. */
  readonly forces: Float32Array;
  /**
   * One number a vertex, zero on entry. Add how fast your force changes as the vertex moves: the
   * vertex and its coarse ancestors grow heavier by it, which keeps a stiff force stable.
   */
  readonly stiffness: Float32Array;
}

/** A force of the caller's own, on top of springs, repulsion and gravity. */
export interface ExtraForce {
  /** Called once a step, after new vertices are placed. May write to the layout's positions. */
  beforeStep?(): void;
  /** Called once a force evaluation: once a step with Euler, four times with Runge-Kutta. */
  apply(field: ForceField): void;
  /** Multiplies the built-in springs on the finest level. Read at every evaluation. */
  readonly springScale?: number;
  /** Multiplies the built-in repulsion on the finest level. Read at every evaluation. */
  readonly repulsionScale?: number;
  /** While true, the layout neither cools nor rests. */
  readonly busy?: boolean;
}
