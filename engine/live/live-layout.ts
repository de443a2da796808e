import { checkPosition, type VertexTraits } from "../map/traits.ts";
import { GraphRecord, type RecordedVertex } from "./graph-record.ts";
import type {
  Edit,
  FrameMessage,
  FromWorker,
  Hierarchy,
  LiveFrame,
  LiveOptions,
  ToWorker,
} from "./protocol.ts";

export type { Hierarchy, LiveFrame, LiveOptions, VertexTraits };

export interface LiveListeners {
  /** About 30 times a second while anything moves, and never at rest. */
  onFrame(frame: LiveFrame): void;
  /** Just before a frame: now and then while the graph changes, and once more at rest. */
  onHierarchy(hierarchy: Hierarchy): void;
  /** The worker failed, and another goes on from the last positions. */
  onRestart?(error: Error): void;
}

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 30_000;
/** How long a worker gets to stop its own threads before it is ended by force. */
const CLOSE_LIMIT_MS = 2_000;

/** A layout that runs in a worker and streams smooth frames. Edits never wait for it. */
export class LiveLayout {
  readonly dims: 2 | 3;
  steps = 0;
  levelSizes: number[] = [];

  readonly #options: LiveOptions;
  readonly #listeners: LiveListeners;
  readonly #createWorker: () => Worker;
  readonly #graph = new GraphRecord();
  #worker?: Worker;
  #edits: Edit[] = [];
  #sentBatch = 0;
  #last?: FrameMessage;
  #resting = true;
  #failures = 0;
  #retryTimer?: ReturnType<typeof setTimeout>;
  #closing?: Promise<void>;

  /** The worker starts at the first edit. */
  constructor(options: LiveOptions, listeners: LiveListeners, createWorker = createLayoutWorker) {
    this.dims = options.dims ?? 2;
    this.#options = options;
    this.#listeners = listeners;
    this.#createWorker = createWorker;
  }

  /** False from the moment of an edit until the last frame holds every final position. */
  get resting(): boolean {
    return this.#resting;
  }

  /** Returns the vertex's slot in frames. Slots are small integers, reused after removal. */
  addVertex(id: string, traits: VertexTraits = {}): number {
    return this.#ensure(id, traits).slot;
  }

  removeVertex(id: string): void {
    const vertex = this.#graph.get(id);
    if (!vertex) return;
    this.#graph.remove(vertex);
    this.#queue(["removeVertex", vertex.slot]);
  }

  addEdge(source: string, target: string): void {
    const from = this.#ensure(source, {});
    const to = this.#ensure(target, {});
    if (from === to || from.targets.has(to)) return;
    from.targets.add(to);
    to.sources.add(from);
    this.#queue(["addEdge", from.slot, to.slot]);
  }

  removeEdge(source: string, target: string): void {
    const from = this.#graph.get(source);
    const to = this.#graph.get(target);
    if (!from || !to || !from.targets.delete(to)) return;
    to.sources.delete(from);
    this.#queue(["removeEdge", from.slot, to.slot]);
  }

  /** Holds a vertex at `position`. An unknown id is ignored: it may just have expired. */
  pin(id: string, position: readonly number[]): void {
    checkPosition(id, position, this.dims);
    const vertex = this.#graph.get(id);
    if (!vertex) return;
    vertex.pin = [...position];
    this.#queue(["pin", vertex.slot, vertex.pin]);
  }

  unpin(id: string): void {
    const vertex = this.#graph.get(id);
    if (!vertex?.pin) return;
    vertex.pin = undefined;
    this.#queue(["unpin", vertex.slot]);
  }

  randomize(): void {
    this.#queue(["randomize"]);
  }

  slotOf(id: string): number | undefined {
    return this.#graph.get(id)?.slot;
  }

  /** From the last frame, or, before its first frame, the position that the vertex came with. */
  position(id: string): number[] | undefined {
    const vertex = this.#graph.get(id);
    if (!vertex) return undefined;
    if (!this.#last || vertex.batch > this.#last.batch) return vertex.traits.position?.slice();
    const start = vertex.slot * this.dims;
    return Array.from(this.#last.frame.positions.subarray(start, start + this.dims));
  }

  /** Stops the worker and its threads. No listener is called afterwards. */
  close(): Promise<void> {
    clearTimeout(this.#retryTimer);
    this.#closing ??= this.#worker ? stopWorker(this.#worker) : Promise.resolve();
    return this.#closing;
  }

  #ensure(id: string, traits: VertexTraits): RecordedVertex {
    const known = this.#graph.get(id);
    if (known) return known;
    // A position saved under another number of dimensions says nothing about this layout.
    const position = traits.position?.length === this.dims ? [...traits.position] : undefined;
    if (position) checkPosition(id, position, this.dims);
    const vertex = this.#graph.add(id, { ...traits, position }, this.#sentBatch + 1);
    this.#queue(["addVertex", vertex.slot, id, vertex.traits]);
    return vertex;
  }

  #queue(edit: Edit): void {
    if (this.#closing) return;
    this.#resting = false;
    // A restart replays the record, which already holds this edit.
    if (this.#retryTimer !== undefined) return;
    if (this.#edits.push(edit) === 1) queueMicrotask(() => this.#flush());
  }

  #flush(): void {
    if (this.#closing || this.#retryTimer !== undefined) return;
    this.#worker ??= this.#start();
    send(this.#worker, { type: "edits", batch: ++this.#sentBatch, edits: this.#edits });
    this.#edits = [];
  }

  #start(): Worker {
    const worker = this.#createWorker();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.type === "frame") this.#accept(data);
      else if (data.type === "failed") this.#restart(worker, data.reason);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#restart(worker, event.message);
    };
    send(worker, { type: "start", options: this.#options, scale: this.#last?.scale ?? 1 });
    return worker;
  }

  #accept(message: FrameMessage): void {
    const { frame, hierarchy, batch } = message;
    const current = batch === this.#sentBatch && this.#edits.length === 0;
    if (!current) this.#blankStaleSlots(message);
    this.#last = message;
    this.steps = frame.steps;
    this.levelSizes = frame.levelSizes;
    this.#resting = current && message.resting;
    if (message.resting) this.#failures = 0;
    if (hierarchy) this.#listeners.onHierarchy(hierarchy);
    this.#listeners.onFrame(frame);
  }

  /** Slots that changed hands while the frame was on its way must not show the old owner. */
  #blankStaleSlots({ frame, batch }: FrameMessage): void {
    const { bySlot } = this.#graph;
    const positions = new Float32Array(bySlot.length * this.dims).fill(NaN);
    positions.set(frame.positions);
    for (let slot = 0; slot < bySlot.length; slot++) {
      if ((bySlot[slot]?.batch ?? Infinity) <= batch) continue;
      positions.fill(NaN, slot * this.dims, (slot + 1) * this.dims);
    }
    frame.positions = positions;
  }

  #restart(worker: Worker, reason: string): void {
    worker.onmessage = null;
    worker.onerror = (event) => event.preventDefault();
    worker.terminate();
    this.#worker = undefined;
    this.#resting = false;
    // A fault that comes straight back must not spin a core.
    const delayMs = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++);
    this.#retryTimer = setTimeout(() => {
      this.#retryTimer = undefined;
      this.#edits = this.#graph.replay((id) => this.position(id));
      // Positions taken in mid-motion are no picture to rest on.
      const wasResting = this.#last?.resting && this.#last.batch === this.#sentBatch;
      if (!wasResting) this.#edits.push(["wake"]);
      this.#flush();
    }, delayMs);
    this.#listeners.onRestart?.(new Error(`The layout worker failed: ${reason}`));
  }
}

export function createLayoutWorker(): Worker {
  return new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
}

function send(worker: Worker, message: ToWorker): void {
  worker.postMessage(message);
}

/** Asks first, because ending a worker whose threads wait on shared memory hangs the exit. */
function stopWorker(worker: Worker): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, CLOSE_LIMIT_MS);
    function finish(): void {
      clearTimeout(timer);
      worker.terminate();
      resolve();
    }
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.type !== "frame") finish();
    };
    worker.onerror = (event) => {
      event.preventDefault();
      finish();
    };
    send(worker, { type: "close" });
  });
}
