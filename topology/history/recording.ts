import type { GraphEdge, GraphNode, Strand } from "../elements.ts";
import { ByteReader, ByteWriter } from "../figures/bytes.ts";
import { Counts } from "../figures/tally.ts";
import type { Recorder } from "../recorder.ts";
import { FailurePicker } from "./failure-picker.ts";
import { type Batch, SHARDS, type StrandRow } from "./messages.ts";

export type Changes = Omit<Batch, "runningSinceMs" | "nowMs" | "places">;

class OpenSecond {
  readonly shards: (ByteWriter | undefined)[] = new Array(SHARDS).fill(undefined);
  readonly traffic: Counts = new Counts();

  writerFor(row: number): ByteWriter {
    const writer = this.shards[row % SHARDS] ??= new ByteWriter();
    writer.whole(row);
    return writer;
  }
}

const reader = new ByteReader();
const counts = new Counts();

/** Gathers what happens to the live graph until the next batch is taken. */
export class Recording implements Recorder {
  isEmpty = true;
  readonly #nodes = new Set<GraphNode>();
  readonly #edges = new Set<GraphEdge>();
  readonly #strands = new Set<Strand>();
  readonly #seconds = new Map<number, OpenSecond>();
  /** Entries can come with every span, so they are summed by the row of their strand. */
  readonly #entries = new Map<number, { weight: number }>();
  readonly #failures = new FailurePicker();
  #entriesSecond = 0;
  #entryStrands: StrandRow[] = [];
  #events = noEvents();

  constructor(private nextRow: number) {}

  saveNode(node: GraphNode): void {
    this.#save(node, this.#nodes);
  }

  saveEdge(edge: GraphEdge): void {
    this.#save(edge, this.#edges);
  }

  saveStrand(strand: Strand): void {
    this.#save(strand, this.#strands);
  }

  endNode({ row }: GraphNode, atMs: number, wasGhost: boolean): void {
    this.#changedEvents.endedNodes.push({ row, atMs, wasGhost });
  }

  endEdge({ row, calls, errors }: GraphEdge, atMs: number, wasGhost: boolean): void {
    this.#changedEvents.endedEdges.push({ row, atMs, wasGhost, calls, errors });
  }

  mergeStrand(strand: Strand, heir: Strand, atMs: number): void {
    this.#changedEvents.merges.push({ row: strand.row, heir: heir.row, atMs });
  }

  dropStrand(strand: Strand): void {
    this.#changedEvents.droppedStrands.push(strand.row);
  }

  noteVersion(node: GraphNode, version: string, atMs: number): void {
    this.#changedEvents.versions.push({ id: node.identity.id, version, atMs });
  }

  noteEntries(node: GraphNode, weight: number, fromFile: boolean, nowMs: number): void {
    const second = Math.floor(nowMs / 1000);
    if (second !== this.#entriesSecond) this.#closeEntries();
    this.#entriesSecond = second;
    const row = fromFile
      ? node.fileEntriesRow ||= this.#addEntryStrand(node, true)
      : node.entriesRow ||= this.#addEntryStrand(node, false);
    const sum = this.#entries.get(row);
    if (sum) sum.weight += weight;
    else this.#entries.set(row, { weight });
    this.isEmpty = false;
  }

  noteCalls(strand: Strand, second: number, bytes: Uint8Array, length: number): void {
    const open = this.#open(second);
    open.writerFor(strand.row).copy(bytes, 0, length);
    const errorsBefore = open.traffic.errors;
    if (!strand.fromFile) open.traffic.read(reader.open(bytes));
    this.#failures.note(strand, open.traffic.errors - errorsBefore);
  }

  take(): Changes {
    this.#closeEntries();
    const changes: Changes = {
      ...this.#events,
      nextRow: this.nextRow,
      failedTraces: this.#failures.take(),
      nodes: Array.from(this.#nodes, ({ row, identity, kept, sinceMs }) => {
        const { id, name, kind, namespace, environment, system } = identity;
        return { row, identity: { id, name, kind, namespace, environment, system }, kept, sinceMs };
      }),
      edges: Array.from(this.#edges, ({ row, source, target, kept, rhythmMs, sinceMs }) => (
        { row, source: source.row, target: target.row, kept, rhythmMs, sinceMs }
      )),
      strands: Array.from(this.#strands, ({ row, edge, inferred, fromFile }) => (
        { row, owner: edge.row, inferred, fromFile }
      )).concat(this.#entryStrands),
      figures: Array.from(this.#seconds, ([second, { shards, traffic: { calls, errors } }]) => (
        { second, shards: shards.map((writer) => writer?.take()), calls, errors }
      )),
    };
    for (const taken of [this.#nodes, this.#edges, this.#strands, this.#seconds]) taken.clear();
    this.#entryStrands = [];
    this.#events = noEvents();
    this.isEmpty = true;
    return changes;
  }

  get #changedEvents(): Events {
    this.isEmpty = false;
    return this.#events;
  }

  #save<Element extends { row: number }>(element: Element, unsaved: Set<Element>): void {
    element.row ||= this.nextRow++;
    unsaved.add(element);
    this.isEmpty = false;
  }

  #open(second: number): OpenSecond {
    let open = this.#seconds.get(second);
    if (!open) this.#seconds.set(second, open = new OpenSecond());
    this.isEmpty = false;
    return open;
  }

  #addEntryStrand(node: GraphNode, fromFile: boolean): number {
    this.#entryStrands.push({ row: this.nextRow, owner: node.row, inferred: false, fromFile });
    return this.nextRow++;
  }

  #closeEntries(): void {
    for (const [row, { weight }] of this.#entries) {
      counts.calls = counts.observed = weight;
      counts.write(this.#open(this.#entriesSecond).writerFor(row));
    }
    this.#entries.clear();
  }
}

type Events = Pick<Batch, "merges" | "droppedStrands" | "endedEdges" | "endedNodes" | "versions">;

function noEvents(): Events {
  return { merges: [], droppedStrands: [], endedEdges: [], endedNodes: [], versions: [] };
}
