// Gives each span one row, however often and in however many parts it is delivered.
import type { DropCounts } from "../drop-counts.ts";
import { mergePeers } from "../spans/peer.ts";
import { CLIENT, ID_WORDS, PARENT_ID, SERVER, SPAN_ID } from "../spans/span.ts";
import type { Catalog, Operation } from "./catalog.ts";
import { Kinship } from "./kinship.ts";
import type { Ledger } from "./ledger.ts";
import type { Clock } from "./pool.ts";
import type { JoinParts } from "./routes.ts";
import type { Rows } from "./rows.ts";
import type { Site } from "./site.ts";
import {
  FAILED,
  FLAGS,
  HAS_LINKS,
  KINDLESS,
  LINK,
  NAMING,
  NONE,
  OPERATION,
  OVERDUE,
  PART,
  REPLACED,
  type Row,
  SHARED,
  SITE,
  TWIN,
} from "./row.ts";
import type { SpanTable } from "./span-table.ts";

/** A span on its way in. Readers fill and reuse one. */
export class SpanInput {
  ids: Int32Array = new Int32Array(ID_WORDS);
  /** Where in `ids` its own begin. */
  at: number = 0;
  site!: Site;
  operation: Operation | undefined = undefined;
  /** Of FAILED, SHARED, PART and KINDLESS. */
  flags: number = 0;
  durationMs: number = NaN;
  weight: number = 1;
  linkCount: number = 0;
}

const MAX_SPANS_PER_ID = 64;
const NO_FIGURES = new SpanInput();

export class Admission {
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #ledger: Ledger;
  readonly #kinship: Kinship;
  readonly #catalog: Catalog;
  readonly #drops: DropCounts;
  readonly #clock: Clock;
  #lastSpan: Row = NONE;

  constructor(rows: Rows, ledger: Ledger, { catalog, drops, clock }: JoinParts) {
    this.#rows = rows;
    this.#table = rows.table;
    this.#ledger = ledger;
    this.#kinship = new Kinship(rows, ledger);
    this.#catalog = catalog;
    this.#drops = drops;
    this.#clock = clock;
  }

  /** Returns whether the span is a new one. The table must have room for it and its links. */
  admit(span: SpanInput, hasLinks: boolean): boolean {
    const twin = this.#table.find(span.ids, span.at, SPAN_ID);
    if (twin !== NONE && !this.#admitBeside(twin, span)) return false;
    if (span.site.isFolded) this.#drops.add("too-many-names", 1, span.site.service.name);
    this.#append(span, (twin === NONE ? 0 : TWIN) | (hasLinks ? HAS_LINKS : 0));
    return true;
  }

  /** Adds a link to the span that was admitted last. */
  admitLink(ids: Int32Array, at: number, site: Site): void {
    const link = this.#table.append(ids, at, LINK, NO_FIGURES);
    this.#table.set(link, SPAN_ID, this.#lastSpan);
    this.#table.set(link, SITE, site.id);
    site.touch(this.#clock);
    this.#kinship.introduce(link);
  }

  #append(span: SpanInput, flags: number): void {
    const table = this.#table;
    const row = table.append(span.ids, span.at, span.flags | flags, span);
    table.set(row, SITE, span.site.id);
    table.set(row, NAMING, span.site.id);
    table.set(row, OPERATION, span.operation?.id ?? 0);
    span.site.touch(this.#clock);
    span.operation?.touch(this.#clock);
    this.#lastSpan = row;
    this.#rows.invalidate(row);
    this.#kinship.introduce(row);
  }

  /** Whether a span is a new one, although its id is not. If not, it is merged or dropped. */
  #admitBeside(newest: Row, span: SpanInput): boolean {
    const table = this.#table;
    const { service, kind } = span.site;
    let same = NONE;
    let twins = 0;
    for (let row = newest; row !== NONE; row = table.nextTwin(row), twins++) {
      const site = this.#rows.site(row);
      if (site.service !== service || table.is(row, REPLACED)) continue;
      if (span.flags & KINDLESS) {
        // Of both halves in one service, a part belongs to the callee's only if it is shared too.
        if (same === NONE || site.kind === (span.flags & SHARED ? SERVER : CLIENT)) same = row;
      } else if (site.kind === kind || (same === NONE && table.is(row, KINDLESS))) same = row;
    }
    if (same !== NONE && (twins >= MAX_SPANS_PER_ID || !this.#merge(same, span))) {
      this.#drops.add("duplicate", 1, service.name);
    } else if (twins >= MAX_SPANS_PER_ID) this.#drops.add("reused-id", 1, service.name);
    else if (same === NONE) table.mark(newest, TWIN);
    return same === NONE && twins < MAX_SPANS_PER_ID;
  }

  /** Replaces a row by one that holds another part of its span too. False if that adds nothing. */
  #merge(row: Row, part: SpanInput): boolean {
    const table = this.#table;
    if (!(part.flags & PART || table.is(row, KINDLESS)) || table.is(row, HAS_LINKS)) return false;
    const [known, flags] = [this.#rows.site(row), table.get(row, FLAGS)];
    const whole = new SpanInput();
    for (let word = 0; word < ID_WORDS; word++) {
      const isKnown = word < PARENT_ID || table.namesParent(row);
      whole.ids[word] = isKnown ? table.get(row, word) : part.ids[part.at + word];
    }
    whole.flags = ((flags | part.flags) & (FAILED | SHARED | PART)) |
      (flags & part.flags & KINDLESS);
    whole.site = this.#catalog.site(
      { service: known.service, isInContainer: known.isSidecar || part.site.isSidecar },
      flags & KINDLESS ? part.site.kind : known.kind,
      mergePeers(known.peer, part.site.peer),
      (whole.flags & KINDLESS) !== 0,
    );
    const operationId = table.get(row, OPERATION);
    whole.operation = operationId ? this.#catalog.operations.at(operationId) : part.operation;
    const [knownMs, partMs] = [table.durationMs(row), Math.fround(part.durationMs)];
    whole.durationMs = Number.isNaN(knownMs) || partMs > knownMs ? partMs : knownMs;
    whole.weight = Math.max(table.weight(row), Math.fround(part.weight));
    const isSame = whole.site === known && (whole.operation?.id ?? 0) === operationId &&
      whole.flags === ((flags | PART) & (FAILED | SHARED | PART | KINDLESS)) &&
      Object.is(whole.durationMs, knownMs) && whole.weight === table.weight(row) &&
      whole.ids.every((word, index) => word === table.get(row, index));
    if (isSame) return false;
    this.#ledger.clear(row);
    table.mark(row, REPLACED | TWIN);
    this.#append(whole, TWIN | (flags & OVERDUE));
    return true;
  }
}
