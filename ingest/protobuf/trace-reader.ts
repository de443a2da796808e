// Hands the spans of a protobuf request to the joiner. Strings are made only the first time that a
// service, a peer or a span name is seen: after that its fingerprint leads to the same object.
import type { DropCounts } from "../drop-counts.ts";
import type { Operation, Origin } from "../join/catalog.ts";
import { SpanInput } from "../join/admission.ts";
import type { Joiner } from "../join/joiner.ts";
import type { Site } from "../join/site.ts";
import { FAILED } from "../join/row.ts";
import { PREFETCH_SPANS } from "../join/span-table.ts";
import { type Receipt, receiptFor } from "../receipt.ts";
import { operationOf } from "../spans/operation.ts";
import { describePeer } from "../spans/peer.ts";
import { STORE } from "./attribute-scanner.ts";
import { FingerprintCache } from "./fingerprint.ts";
import {
  DURATION_MS,
  END,
  HAS_FAILED,
  KIND,
  LINK_COUNT,
  NAME_PRINT,
  NAMES_PEER,
  NOTE_WORDS,
  REJECTED_COUNT,
  SITE_PRINT,
  SPAN_COUNT,
  START,
  WEIGHT,
} from "./note.ts";
import { TraceScanner } from "./trace-scanner.ts";
import { WireReader } from "./wire-reader.ts";

export class TraceReader {
  readonly #joiner: Joiner;
  readonly #drops: DropCounts;
  readonly #scanner: TraceScanner = new TraceScanner();
  readonly #input: SpanInput = new SpanInput();
  readonly #origins: FingerprintCache<Origin> = new FingerprintCache();
  readonly #sites: FingerprintCache<Site> = new FingerprintCache();
  readonly #operations: FingerprintCache<Operation> = new FingerprintCache();
  #sweeps: number = 0;

  constructor(joiner: Joiner, drops: DropCounts) {
    this.#joiner = joiner;
    this.#drops = drops;
  }

  read(bytes: Uint8Array, nowMs: number): Receipt {
    const reader = new WireReader(bytes);
    try {
      this.#scanner.scan(reader);
      this.#joiner.advance(nowMs);
      this.#forgetIfSwept();
      const receipt = this.#join(reader);
      this.#joiner.commit();
      return receipt;
    } finally {
      this.#scanner.trim();
    }
  }

  #forgetIfSwept(): void {
    if (this.#sweeps === this.#joiner.catalog.sweeps) return;
    this.#sweeps = this.#joiner.catalog.sweeps;
    for (const cache of [this.#origins, this.#sites, this.#operations]) cache.clear();
  }

  #join(reader: WireReader): Receipt {
    const { notes, length, firstRejectedAt, rejectedElsewhere } = this.#scanner;
    let [accepted, prefetched] = [0, 0];
    let rejected = rejectedElsewhere;
    if (rejected > 0) this.#drops.add("invalid-id", rejected);
    for (let at = 0; at < length;) {
      const resourceAt = at;
      const origin = this.#origin(reader, resourceAt);
      this.#joiner.noteOrigin(origin);
      accepted += notes[at + SPAN_COUNT];
      rejected += notes[at + REJECTED_COUNT];
      if (notes[at + REJECTED_COUNT] > 0) {
        this.#drops.add("invalid-id", notes[at + REJECTED_COUNT], origin.service.name);
      }
      const end = at + (notes[at + SPAN_COUNT] + 1) * NOTE_WORDS;
      for (at += NOTE_WORDS; at < end; at += NOTE_WORDS) {
        if (at >= prefetched) {
          this.#joiner.prefetch(notes, at, length, NOTE_WORDS);
          prefetched = at + PREFETCH_SPANS * NOTE_WORDS;
        }
        this.#joinSpan(reader, at, origin, resourceAt);
      }
    }
    return receiptFor(accepted, rejected, `the span at byte ${firstRejectedAt}`);
  }

  #joinSpan(reader: WireReader, at: number, origin: Origin, resourceAt: number): void {
    const { notes, floats } = this.#scanner;
    const input = this.#input;
    input.ids = notes;
    input.at = at;
    input.site = notes[at + NAMES_PEER]
      ? this.#site(reader, at, origin, resourceAt)
      : this.#joiner.catalog.plainSite(origin.service, notes[at + KIND]);
    input.operation = this.#operation(reader, at);
    input.flags = notes[at + HAS_FAILED] ? FAILED : 0;
    input.durationMs = floats[at + DURATION_MS];
    input.weight = floats[at + WEIGHT];
    input.linkCount = notes[at + LINK_COUNT];
    const links = this.#joiner.add(input);
    if (links > 0) this.#joinLinks(reader, at, input.site, links);
  }

  #joinLinks(reader: WireReader, at: number, site: Site, count: number): void {
    const { notes, attributes } = this.#scanner;
    reader.position = notes[at + START];
    for (let left = count; left > 0; left--) {
      const ids = this.#scanner.scanNextLink(reader, notes[at + END]);
      const peer = attributes.uses & STORE ? describePeer(attributes.decode(reader)) : undefined;
      this.#joiner.addLink(ids, 0, this.#joiner.catalog.linkSite(site, peer));
    }
  }

  #origin(reader: WireReader, at: number): Origin {
    const { notes, attributes } = this.#scanner;
    const [low, high] = [notes[at + SITE_PRINT], notes[at + SITE_PRINT + 1]];
    const known = this.#origins.get(low, high);
    if (known) return known;
    reader.position = notes[at + START];
    this.#scanner.scanResource(reader, notes[at + END]);
    const origin = this.#joiner.catalog.origin(attributes.decode(reader));
    if (!origin.service.isFolded) this.#origins.set(low, high, origin);
    return origin;
  }

  #site(reader: WireReader, at: number, origin: Origin, resourceAt: number): Site {
    const { notes, attributes } = this.#scanner;
    const low = notes[at + SITE_PRINT] ^ notes[resourceAt + SITE_PRINT + 1];
    const high = notes[at + SITE_PRINT + 1] ^ notes[resourceAt + SITE_PRINT];
    const known = this.#sites.get(low, high);
    if (known) return known;
    this.#scanAgain(reader, at);
    const peer = describePeer(attributes.decode(reader));
    const site = this.#joiner.catalog.site(origin, notes[at + KIND], peer);
    if (!site.isFolded) this.#sites.set(low, high, site);
    return site;
  }

  #operation(reader: WireReader, at: number): Operation | undefined {
    const scanner = this.#scanner;
    const low = scanner.notes[at + NAME_PRINT];
    const high = scanner.notes[at + NAME_PRINT + 1];
    const known = this.#operations.get(low, high);
    if (known) return known;
    this.#scanAgain(reader, at);
    const name = reader.text(scanner.nameStart, scanner.nameStop);
    const operation = this.#joiner.catalog.operation(
      operationOf(name, scanner.attributes.decode(reader)),
    );
    if (operation) this.#operations.set(low, high, operation);
    return operation;
  }

  #scanAgain(reader: WireReader, at: number): void {
    reader.position = this.#scanner.notes[at + START];
    this.#scanner.scanSpan(reader, this.#scanner.notes[at + END], at);
  }
}
