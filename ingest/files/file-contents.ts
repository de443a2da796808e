import type { CallRecord } from "../formats/call-records.ts";
import type { Ingest, Receipt } from "../ingest.ts";
import type { SpanGroup } from "../spans/span.ts";

/** The most of a file that is held at once: one request, or one item of a JSON array. */
export const MAX_PIECE_BYTES: number = 256 * 2 ** 20;

/** Passes on what a file holds, and keeps count of it. */
export class FileContents {
  /** Spans and call records. */
  accepted: number = 0;
  rejected: number = 0;
  /** The place and cause of the first rejection. */
  rejection: string | undefined;
  /** Requests with metrics, logs or profiles, which are passed over. */
  otherSignals: number = 0;
  readonly warnings: string[] = [];
  readonly #ingest: Ingest;
  readonly #nowMs: number;

  constructor(ingest: Ingest, nowMs: number) {
    this.#ingest = ingest;
    this.#nowMs = nowMs;
  }

  addSpans(groups: SpanGroup[], place: string): void {
    this.#note(this.#ingest.addSpans(groups, this.#nowMs), place);
  }

  addProtobuf(request: Uint8Array, place: string): void {
    this.#note(this.#ingest.otlpProtobuf(request, this.#nowMs), place);
  }

  addCall(record: CallRecord): void {
    this.accepted += this.#ingest.addCalls([record], this.#nowMs, true).accepted;
  }

  addNode(id: string): void {
    this.#ingest.addNode(id, this.#nowMs);
    this.accepted++;
  }

  #note({ accepted, rejected, message }: Receipt, place: string): void {
    this.accepted += accepted;
    this.rejected += rejected;
    if (message) this.rejection ??= `${place}: ${message}`;
  }
}
