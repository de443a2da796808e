// Any number of instances of one shape, drawn in one call.
import { Buffer, BufferUsage, Geometry, GlProgram, Mesh, Shader } from "pixi.js";
import type { Program } from "./shaders.ts";

export class Batch {
  readonly mesh: Mesh<Geometry, Shader>;
  /** Two views of the same instances. `add` may replace them. */
  floats: Float32Array;
  words: Uint32Array;
  count = 0;
  readonly #stride: number;
  readonly #buffer: Buffer;

  /** An instance is a strip of `segments` quads over the unit square. */
  constructor(program: Program, resources: Record<string, unknown>, segments = 1) {
    const kinds = Object.entries(program.attributes);
    this.#stride = kinds.reduce((words, [, kind]) => words + (kind === "color" ? 1 : 4), 0);
    this.floats = new Float32Array(256 * this.#stride);
    this.words = new Uint32Array(this.floats.buffer);
    this.#buffer = new Buffer({
      data: this.floats,
      usage: BufferUsage.VERTEX | BufferUsage.COPY_DST,
    });

    const corners = Array.from(
      { length: segments + 1 },
      (_, at) => [at / segments, 0, at / segments, 1],
    );
    const geometry = new Geometry({
      attributes: { aPosition: { buffer: new Float32Array(corners.flat()), format: "float32x2" } },
      topology: "triangle-strip",
      instanceCount: 0,
    });
    let offset = 0;
    for (const [name, kind] of kinds) {
      const format = kind === "color" ? "unorm8x4" : "float32x4";
      const stride = this.#stride * 4;
      geometry.addAttribute(name, { buffer: this.#buffer, format, stride, offset, instance: true });
      offset += kind === "color" ? 4 : 16;
    }
    const glProgram = GlProgram.from({ ...program, preferredFragmentPrecision: "highp" });
    this.mesh = new Mesh({ geometry, shader: new Shader({ glProgram, resources }) });
  }

  /** Makes room for one more instance, and returns the index of its first word. */
  add(): number {
    const at = this.count++ * this.#stride;
    if (at === this.floats.length) {
      const words = new Uint32Array(at * 2);
      words.set(this.words);
      this.words = words;
      this.floats = new Float32Array(words.buffer);
    }
    return at;
  }

  upload(): void {
    // An empty batch is left out, so that a program that no map needs is never compiled.
    this.mesh.visible = this.count > 0;
    this.mesh.geometry.instanceCount = this.count;
    if (this.count > 0) this.#buffer.setDataWithSize(this.floats, this.count * this.#stride, true);
  }
}
