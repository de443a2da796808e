import type { Graph } from "../graph.ts";
import type { Detail, MapDiff, ServiceMap, Timeline } from "../map.ts";
import type { Topology } from "../topology.ts";
import { HistoryError } from "./history-error.ts";
import type { Batch, Place, Selection, StoreOptions } from "./messages.ts";
import { unpackMap } from "./packed-map.ts";
import { Recording } from "./recording.ts";
import { restoreGraph, startRecording } from "./restore.ts";
import { StoreLink } from "./store-link.ts";

export { HistoryError, type Place, type Selection };

export interface HistoryOptions extends StoreOptions {
  /** The store failed while running. History is off from then on, and queries are refused. */
  onFailure(reason: string): void;
}

/** While nothing happens, the store still hears this often that the server is up. */
const HEARTBEAT_MS = 3500;
/** A longer pause between ticks, as when a laptop sleeps, is a gap. */
const LONGEST_PAUSE_MS = 30_000;
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;

/** The map's past, kept in SQLite by a worker. Queries see all that has been counted so far. */
export class History {
  readonly #link: StoreLink;
  readonly #recording: Recording;
  readonly #places = new Map<string, Place>();
  #graph: Graph | undefined = undefined;
  #isResumed = false;
  #runningSinceMs = 0;
  #tickedAtMs = 0;
  #sentAtMs = 0;
  #backlogBytes = 0;
  #closing: Promise<void> | undefined = undefined;

  private constructor(link: StoreLink, nextRow: number) {
    this.#link = link;
    this.#recording = new Recording(nextRow);
  }

  /** Opens the store in a folder, or in `:memory:`. Throws HistoryError where it cannot. */
  static async open(folder: string, options: HistoryOptions): Promise<History> {
    const link = new StoreLink();
    const { retainMs, maxBytes } = options;
    const history = new History(link, await link.call("open", folder, { retainMs, maxBytes }));
    link.onFailure = (reason) => {
      history.#stopRecording();
      options.onFailure(reason);
    };
    return history;
  }

  /**
   * Puts the last map back into an empty topology, and returns its nodes' places. `skipFiles`
   * leaves out what came from files, for a start that loads files again.
   */
  async restore(
    topology: Topology,
    nowMs: number,
    { skipFiles = false }: { skipFiles?: boolean } = {},
  ): Promise<Map<string, Place>> {
    if (this.#graph || topology.nodeCount > 0) {
      throw new Error("Cannot restore history: the topology is already in use");
    }
    const last = await this.#link.call("resume", nowMs, skipFiles ? "no-files" : "all");
    this.#isResumed = true;
    restoreGraph(topology.graph, last, nowMs);
    return last.places;
  }

  /** Starts following the topology. Without `restore`, the stored map ends here. */
  record(topology: Topology, nowMs: number): void {
    if (this.#link.stopped) return;
    if (!this.#isResumed) this.#link.call("resume", nowMs, "nothing").catch(reportedElsewhere);
    this.#graph = topology.graph;
    this.#runningSinceMs = this.#tickedAtMs = nowMs;
    startRecording(topology.graph, this.#recording, nowMs);
    this.#send();
  }

  /** Hands what is new to the worker. Call it once a second, also while idle. */
  tick(nowMs: number): void {
    this.#advance(nowMs);
    if (this.#hasNews() || nowMs - this.#sentAtMs >= HEARTBEAT_MS) this.#send();
  }

  savePlaces(places: Iterable<[id: string, place: Place]>): void {
    if (this.#link.stopped) return;
    for (const [id, { position, pinned }] of places) {
      if (position.every(Number.isFinite)) this.#places.set(id, { position, pinned });
    }
  }

  /** Nodes have their last known positions. A moment in a gap has the last map, without rates. */
  mapAt(atMs: number): Promise<ServiceMap> {
    return this.#current().call("mapAt", atMs).then(unpackMap);
  }

  /** Every edge that was there at some time in between, with the calls of that time alone. */
  mapBetween(fromMs: number, toMs: number): Promise<ServiceMap> {
    return this.#current().call("mapBetween", fromMs, toMs);
  }

  diff(fromMs: number, toMs: number): Promise<MapDiff> {
    return this.#current().call("diff", fromMs, toMs);
  }

  timeline(fromMs: number, toMs: number, steps: number): Promise<Timeline> {
    return this.#current().call("timeline", fromMs, toMs, steps);
  }

  detailAt(atMs: number, selection: Selection): Promise<Detail | undefined> {
    return this.#current().call("detailAt", atMs, selection);
  }

  /** Stores all that is left. A failure goes to `onFailure`. */
  close(nowMs: number): Promise<void> {
    if (this.#closing) return this.#closing;
    this.#advance(nowMs);
    this.#send();
    this.#stopRecording();
    return this.#closing = this.#link.call("close").catch(reportedElsewhere)
      .then(() => this.#link.stop("History is closed"));
  }

  #advance(nowMs: number): void {
    if (nowMs - this.#tickedAtMs > LONGEST_PAUSE_MS) {
      this.#send();
      this.#runningSinceMs = nowMs;
    }
    this.#tickedAtMs = nowMs;
  }

  #current(): StoreLink {
    if (this.#hasNews() || this.#tickedAtMs > this.#sentAtMs) this.#send();
    return this.#link;
  }

  #hasNews(): boolean {
    this.#graph?.journal.drainAll();
    return !this.#recording.isEmpty || this.#places.size > 0;
  }

  #send(): void {
    if (!this.#graph) return;
    this.#graph.journal.drainAll();
    const batch: Batch = {
      ...this.#recording.take(),
      runningSinceMs: this.#runningSinceMs,
      nowMs: this.#sentAtMs = this.#tickedAtMs,
      places: [...this.#places],
    };
    this.#places.clear();

    if (this.#backlogBytes > MAX_BACKLOG_BYTES) {
      return this.#link.fail("The disk cannot keep up with history. Give --data a faster one.");
    }
    const bytes = roughSizeOf(batch);
    this.#backlogBytes += bytes;
    this.#link.call("write", batch).then(() => this.#backlogBytes -= bytes, reportedElsewhere);
  }

  #stopRecording(): void {
    if (this.#graph) this.#graph.journal.recorder = undefined;
    this.#graph = undefined;
  }
}

/** A store's failure reaches `onFailure`, so its callers have nothing more to say. */
function reportedElsewhere(): void {}

function roughSizeOf({ figures, nodes, edges, strands, places }: Batch): number {
  const rows = 1 + nodes.length + edges.length + strands.length + places.length;
  return figures.flatMap(({ shards }) => shards)
    .reduce((sum, shard) => sum + (shard?.length ?? 0), 100 * rows);
}
