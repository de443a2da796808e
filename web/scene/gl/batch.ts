// Any number of instances of one shape, drawn in one call. The vertex shader reads each instance
// from a texture. Instanced attributes would do the same on a GPU, but a software renderer, as on a
// virtual desktop, starts its pipeline anew for each instance and takes many times as long.
import { Buffer, BufferImageSource, BufferUsage, Geometry, GlProgram, Mesh, Shader } from "pixi.js";
import { type Program, TEXELS_PER_ROW } from "./shaders.ts";

/** The texture grows and shrinks by this many rows. */
const ROW_STEP = 2;
const WORDS_PER_ROW = 4 * TEXELS_PER_ROW;

const QUAD = [0, 1, 2, 2, 1, 3];

export class Batch {
  readonly mesh: Mesh<Geometry, Shader>;
  /** Two views of the same instances. `add` may replace them. */
  words = new Uint32Array(ROW_STEP * WORDS_PER_ROW);
  floats = new Float32Array(this.words.buffer);
  count = 0;
  readonly #stride: number;
  readonly #instances = new BufferImageSource({
    resource: this.words,
    width: TEXELS_PER_ROW,
    height: ROW_STEP,
    format: "rgba32uint",
    alphaMode: "no-premultiply-alpha",
    scaleMode: "nearest",
  });
  readonly #corners = new Buffer({ data: new Float32Array(3), usage: BufferUsage.VERTEX });
  readonly #indices = new Buffer({ data: new Uint32Array(3), usage: BufferUsage.INDEX });
  #capacity = 0;

  /** An instance is a strip of `segments` quads over the unit square. */
  constructor(program: Program, resources: Record<string, unknown>, readonly segments = 1) {
    this.#stride = 4 * program.texels;
    const geometry = new Geometry({
      attributes: { aPosition: { buffer: this.#corners, format: "float32x3" } },
      indexBuffer: this.#indices,
    });
    const glProgram = GlProgram.from({ ...program, preferredFragmentPrecision: "highp" });
    const shader = new Shader({
      glProgram,
      resources: { ...resources, uInstances: this.#instances },
    });
    this.mesh = new Mesh({ geometry, shader });
  }

  /** Makes room for one more instance, and returns the index of its first word. */
  add(): number {
    const at = this.count++ * this.#stride;
    if (at + this.#stride > this.words.length) {
      const words = new Uint32Array(this.words.length * 2);
      words.set(this.words);
      this.words = words;
      this.floats = new Float32Array(words.buffer);
    }
    return at;
  }

  upload(): void {
    // An empty batch is left out, so that a program that no map needs is never compiled.
    this.mesh.visible = this.count > 0;
    if (this.count === 0) return;
    if (this.count > this.#capacity) this.#makeStrips(64 + Math.ceil(1.5 * this.count));
    this.mesh.geometry.indexCount = this.count * this.segments * 6;
    const rows = ROW_STEP * Math.ceil(this.count * this.#stride / WORDS_PER_ROW / ROW_STEP);
    this.#instances.resource = this.words;
    this.#instances.resize(TEXELS_PER_ROW, rows);
    this.#instances.update();
  }

  /** A corner is its place in the unit square and the number of its instance. */
  #makeStrips(capacity: number): void {
    const { segments } = this;
    const corners = new Float32Array(capacity * (segments + 1) * 6);
    const indices = new Uint32Array(capacity * segments * 6);
    for (let instance = 0, corner = 0, at = 0; instance < capacity; instance++) {
      for (let step = 0; step <= segments; step++, corner += 2) {
        corners[3 * corner] = corners[3 * corner + 3] = step / segments;
        corners[3 * corner + 4] = 1;
        corners[3 * corner + 2] = corners[3 * corner + 5] = instance;
        if (step === segments) continue;
        for (let turn = 0; turn < QUAD.length; turn++) indices[at++] = corner + QUAD[turn];
      }
    }
    this.#corners.data = corners;
    this.#indices.data = indices;
    this.#capacity = capacity;
  }
}
