// The way in for spans and call records, in any format.
import type { CallSink, NodeIdentity } from "./calls.ts";
import { DropCounts } from "./drop-counts.ts";
import { type CallRecord, readCallRecord } from "./formats/call-records.ts";
import { readOtlpJson } from "./formats/otlp-json.ts";
import { readZipkin } from "./formats/zipkin.ts";
import type { Origin } from "./join/catalog.ts";
import { SpanInput } from "./join/admission.ts";
import { Joiner } from "./join/joiner.ts";
import { FAILED, KINDLESS, PART, SHARED } from "./join/row.ts";
import { atPlace } from "./input-error.ts";
import { jsonRecords } from "./json-records.ts";
import { parseJson } from "./json/parse.ts";
import { type NamingOptions, NodeDirectory } from "./node-directory.ts";
import { TraceReader } from "./protobuf/trace-reader.ts";
import { RecordedCalls } from "./recorded-calls.ts";
import { type Receipt, receiptFor } from "./receipt.ts";
import { namesStore } from "./spans/attribute-keys.ts";
import { operationOf } from "./spans/operation.ts";
import { describePeer } from "./spans/peer.ts";
import { CLIENT, type Span, type SpanGroup } from "./spans/span.ts";

export type { Receipt };

export const DEFAULT_WAIT_MS = 10_000;
/** A million spans. */
export const DEFAULT_JOIN_BYTES: number = 96 * 2 ** 20;

export interface IngestOptions extends NamingOptions {
  /** How long a span waits for its other half. */
  waitMs?: number;
  /** The most that the join table may take. Names may take up to as much again. */
  memoryBytes?: number;
  /** Counts to add to, in place of new ones. */
  drops?: DropCounts;
}

/** Each method that takes bytes throws InputError for bad ones, and has then changed nothing. */
export class Ingest {
  readonly nodes: NodeDirectory;
  readonly drops: DropCounts;
  /** Spans received, repeats and invalid ones included. */
  spans: number = 0;
  readonly #sink: CallSink;
  readonly #joiner: Joiner;
  readonly #records: RecordedCalls;
  readonly #input: SpanInput = new SpanInput();
  #traceReader: TraceReader | undefined;

  constructor(sink: CallSink, options: IngestOptions = {}) {
    const { waitMs = DEFAULT_WAIT_MS, memoryBytes = DEFAULT_JOIN_BYTES } = options;
    this.#sink = sink;
    this.drops = options.drops ?? new DropCounts();
    this.nodes = new NodeDirectory(
      this.drops,
      options,
      (name) => this.#joiner.catalog.servicesNamed(name),
    );
    this.#joiner = new Joiner({ sink, nodes: this.nodes, drops: this.drops }, waitMs, memoryBytes);
    this.#records = new RecordedCalls(sink, this.nodes, this.drops);
  }

  /** Whether spans are waiting, and so need `tick`. */
  get busy(): boolean {
    return this.#joiner.isWaiting;
  }

  /** What the join table holds and takes at present. */
  get usage(): { spans: number; bytes: number } {
    return this.#joiner.usage;
  }

  otlpProtobuf(bytes: Uint8Array, nowMs: number): Receipt {
    this.#traceReader ??= new TraceReader(this.#joiner, this.drops);
    return this.#count(this.#traceReader.read(bytes, nowMs));
  }

  otlpJson(bytes: Uint8Array, nowMs: number): Receipt {
    return this.addSpans(readOtlpJson(bytes.length === 0 ? {} : parseJson(bytes)), nowMs);
  }

  zipkinJson(bytes: Uint8Array, nowMs: number): Receipt {
    return this.addSpans(readZipkin(bytes.length === 0 ? [] : parseJson(bytes)), nowMs);
  }

  callRecords(bytes: Uint8Array, nowMs: number): Receipt {
    const records = jsonRecords(bytes)
      .map(({ value, place }) => atPlace(place, () => readCallRecord(value)));
    return this.addCalls(records, nowMs);
  }

  addSpans(groups: readonly SpanGroup[], nowMs: number): Receipt {
    const joiner = this.#joiner;
    let [accepted, rejected] = [0, 0];
    joiner.advance(nowMs);
    for (const group of groups) {
      const origin = group.spans.length > 0 ? joiner.catalog.origin(group.resource) : undefined;
      if (origin) joiner.noteOrigin(origin);
      for (const span of group.spans) this.#addSpan(origin!, span);
      if (group.rejected > 0) this.drops.add("invalid-id", group.rejected, origin?.service.name);
      accepted += group.spans.length;
      rejected += group.rejected;
    }
    joiner.commit();
    const first = groups.find((group) => group.rejection)?.rejection ?? "";
    return this.#count(receiptFor(accepted, rejected, first));
  }

  /** With `mayMove`, as for a file, the records' names are looked up again on settling. */
  addCalls(records: readonly CallRecord[], nowMs: number, mayMove: boolean = false): Receipt {
    for (const record of records) this.#records.add(record, mayMove, nowMs);
    return { accepted: records.length, rejected: 0 };
  }

  /** Puts a node of an exported map back, although it has no calls. */
  addNode(id: string, nowMs: number): void {
    const node = this.nodes.withId(id);
    if (node) this.#sink.noteService(node, undefined, nowMs);
  }

  /** Makes the services among these nodes known by name, as if they had sent spans. */
  meet(nodes: Iterable<NodeIdentity>, nowMs: number): void {
    this.#joiner.learn(nodes, undefined, nowMs);
  }

  /** Takes over the services that `other` knows, and what answered calls have shown to it. */
  learnFrom(other: Ingest, nowMs: number): void {
    this.#joiner.learn([], other.#joiner, nowMs);
  }

  /** Ends the waits that are over. Call it a few times a second while `busy`. */
  tick(nowMs: number): void {
    this.#joiner.advance(nowMs);
  }

  /** Ends every wait now, as at the end of a file. Later spans may still correct the result. */
  settle(nowMs: number): void {
    this.#joiner.settle(nowMs);
    this.#records.settle(nowMs);
  }

  /** Settles for good: frees the join table, and lets the sink forget what could have moved. */
  close(nowMs: number): void {
    this.#joiner.close(nowMs);
    this.#records.close(nowMs);
  }

  #addSpan(origin: Origin, span: Span): void {
    const { catalog } = this.#joiner;
    const input = this.#input;
    const isKindless = span.part === "without-kind";
    input.ids = span.ids;
    input.site = span.kind >= CLIENT || isKindless || namesStore(span.attributes)
      ? catalog.site(origin, span.kind, describePeer(span.attributes), isKindless)
      : catalog.plainSite(origin.service, span.kind);
    input.operation = catalog.operation(operationOf(span.name, span.attributes));
    input.flags = (span.failed ? FAILED : 0) | (span.shared ? SHARED : 0) | (span.part ? PART : 0) |
      (isKindless ? KINDLESS : 0);
    input.durationMs = span.durationMs;
    input.weight = span.weight;
    input.linkCount = span.links.length;
    const linkCount = this.#joiner.add(input);
    for (let index = 0; index < linkCount; index++) {
      const { ids, attributes } = span.links[index];
      this.#joiner.addLink(ids, 0, catalog.linkSite(input.site, describePeer(attributes)));
    }
  }

  #count(receipt: Receipt): Receipt {
    this.spans += receipt.accepted + receipt.rejected;
    return receipt;
  }
}
