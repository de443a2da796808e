import { KERNEL_BASE64 } from "./built.ts";
import { ThreadPool } from "./thread-pool.ts";

// These two mirror `assembly/vectors.ts`.
export const CHUNK = 2048;
export const SUMS_FLOATS = 32;

export const VECTOR_BYTES = 16;

/** Functions of `assembly/` that run on one thread. */
type Routine = "refitTop" | "pullFrame";
/** Functions of `assembly/` whose first two parameters are a task and a thread. */
export type Job =
  | "sortPoints"
  | "refitSubtree"
  | "repel"
  | "sumForces"
  | "sumLevels"
  | "accelerate"
  | "followFrame"
  | "eulerStep"
  | "rungeKuttaStage";
export type Exports = Record<Routine | Job, (...args: number[]) => number>;

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const SMALLEST_BLOCK = 128;

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  const text = atob(KERNEL_BASE64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

export function chunksOf(count: number): number {
  return Math.ceil(count / CHUNK);
}

/** The WebAssembly routines, the memory that they work in, and the threads that share it. */
export class Kernel {
  readonly exports: Exports;
  readonly pool: ThreadPool;
  readonly memory: WebAssembly.Memory;
  /** Partial sums of the last job, `SUMS_FLOATS` for each task. */
  readonly sums: Block = new Block(this);
  /** Working space that no job expects to find again. */
  readonly scratch: Block = new Block(this);

  /** Address 0 stays unused, since it stands for "none". */
  #top = SMALLEST_BLOCK;
  readonly #spare = new Map<number, number[]>();

  constructor(threads: number) {
    compiled ??= compile();
    this.memory = new WebAssembly.Memory({ initial: 4, maximum: MOST_PAGES, shared: true });
    const instance = new WebAssembly.Instance(compiled, { env: { memory: this.memory } });
    this.exports = instance.exports as Exports;
    this.pool = new ThreadPool(compiled, this.memory, this.exports, threads);
  }

  /** Runs a job that goes through `count` vertices, a chunk to a task. */
  sweep(job: Job, count: number, ...args: number[]): void {
    this.pool.run(job, chunksOf(count), [count, ...args]);
  }

  /** The address of `sums`, with room for a job of `tasks` tasks. */
  sumsFor(tasks: number): number {
    return this.sums.reserve(4 * SUMS_FLOATS * Math.max(1, tasks)).address;
  }

  /** Adds up one of the partial sums in task order, which no thread count can change. */
  total(tasks: number, offset: number = 0): number {
    let sum = 0;
    for (let task = 0; task < tasks; task++) sum += this.sums.floats[task * SUMS_FLOATS + offset];
    return sum;
  }

  /** The address of `bytes` zeros, a power of two. Pages that stay untouched cost no memory. */
  allocate(bytes: number): number {
    const reused = this.#spare.get(bytes)?.pop();
    if (reused !== undefined) {
      new Uint8Array(this.memory.buffer, reused, bytes).fill(0);
      return reused;
    }
    const address = this.#top, pages = this.memory.buffer.byteLength / PAGE_BYTES;
    // The odd gap keeps arrays that are read together out of each other's cache sets.
    const top = address + bytes + (bytes >= 4096 ? 5 * SMALLEST_BLOCK : 0);
    const needed = Math.ceil(top / PAGE_BYTES);
    if (needed > MOST_PAGES) {
      throw new RangeError("The graph is too large: its layout needs more than 4 GB of arrays");
    }
    if (needed > pages) this.memory.grow(Math.min(Math.max(needed, 2 * pages), MOST_PAGES) - pages);
    this.#top = top;
    return address;
  }

  free(address: number, bytes: number): void {
    if (!this.#spare.has(bytes)) this.#spare.set(bytes, []);
    this.#spare.get(bytes)!.push(address);
  }
}

const NO_FLOATS = new Float32Array(0);
const NO_INTS = new Int32Array(0);

/** A growable array in the kernel's memory. Growing keeps the contents and replaces the views. */
export class Block {
  address = 0;
  floats: Float32Array = NO_FLOATS;
  ints: Int32Array = NO_INTS;

  constructor(private readonly kernel: Kernel) {}

  reserve(bytes: number): this {
    const old = this.ints, oldAddress = this.address;
    if (bytes <= old.byteLength) return this;
    const size = Math.max(SMALLEST_BLOCK, 2 ** Math.ceil(Math.log2(bytes)));
    this.address = this.kernel.allocate(size);
    this.floats = new Float32Array(this.kernel.memory.buffer, this.address, size / 4);
    this.ints = new Int32Array(this.floats.buffer, this.address, size / 4);
    this.ints.set(old);
    if (oldAddress !== 0) this.kernel.free(oldAddress, old.byteLength);
    return this;
  }

  release(): void {
    if (this.address !== 0) this.kernel.free(this.address, this.ints.byteLength);
    this.address = 0;
    this.floats = NO_FLOATS;
    this.ints = NO_INTS;
  }
}
