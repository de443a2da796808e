// Ties each row to its parent, whichever of the two came first.
import { CLIENT, CONSUMER, PARENT_ID, PRODUCER, SERVER, SPAN_ID } from "../spans/span.ts";
import type { Ledger } from "./ledger.ts";
import type { Rows } from "./rows.ts";
import { LINK, NONE, PARENT, REPLACED, type Row, TWIN } from "./row.ts";
import type { SpanTable } from "./span-table.ts";

export class Kinship {
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #ledger: Ledger;

  constructor(rows: Rows, ledger: Ledger) {
    this.#rows = rows;
    this.#table = rows.table;
    this.#ledger = ledger;
  }

  /** Finds the parent of a new row, and offers the row to those that were waiting for it. */
  introduce(row: Row): void {
    const table = this.#table;
    table.set(row, PARENT, this.#findParent(row));
    if (table.is(row, LINK)) return;
    for (let twin = table.nextTwin(row); twin !== NONE; twin = table.nextTwin(twin)) {
      this.#reconsider(twin);
    }
    for (let child = table.firstChild(row); child !== NONE; child = table.nextSibling(child)) {
      if (child !== row) this.#reconsider(child);
    }
  }

  #reconsider(row: Row): void {
    const table = this.#table;
    const span = this.#rows.owner(row);
    const before = table.get(row, PARENT);
    // What was counted with a row that has since been evicted is final.
    if (!table.holds(span) || table.is(row, REPLACED)) return;
    if (before !== NONE && !table.holds(before)) return;
    const parent = this.#findParent(row);
    if (parent === before) return;
    this.#ledger.clearIncoming(span, row);
    table.set(row, PARENT, parent);
    this.#rows.invalidate(span);
  }

  #findParent(row: Row): Row {
    const table = this.#table;
    if (table.is(row, TWIN)) {
      const half = this.#callingHalf(row);
      if (half !== NONE) return half;
    }
    if (!table.namesParent(row)) return NONE;
    const newest = table.findFor(row, PARENT_ID);
    if (newest === NONE || table.is(newest, TWIN)) return this.#chooseParent(row, newest);
    return newest === row ? NONE : newest;
  }

  /** In Zipkin the callee may reuse the id of the caller's span. */
  #callingHalf(row: Row): Row {
    const table = this.#table;
    const { kind } = this.#rows.site(row);
    if (kind !== SERVER && kind !== CONSUMER) return NONE;
    const wanted = kind === SERVER ? CLIENT : PRODUCER;
    let best = NONE;
    for (let twin = table.findFor(row, SPAN_ID); twin !== NONE; twin = table.nextTwin(twin)) {
      if (table.is(twin, REPLACED) || this.#rows.site(twin).kind !== wanted) continue;
      if (best === NONE || this.#sortsBefore(twin, best)) best = twin;
    }
    return best;
  }

  #chooseParent(row: Row, newest: Row): Row {
    let best = NONE;
    let bestRank = 0;
    for (let twin = newest; twin !== NONE; twin = this.#table.nextTwin(twin)) {
      if (twin === row || this.#table.is(twin, REPLACED)) continue;
      const rank = this.#rank(row, twin);
      if (rank > bestRank || (rank === bestRank && this.#sortsBefore(twin, best))) {
        best = twin;
        bestRank = rank;
      }
    }
    return best;
  }

  /** Of halves that share an id, a child hangs under its own service's, else under the callee's. */
  #rank(row: Row, candidate: Row): number {
    const child = this.#rows.site(row);
    const { kind, service } = this.#rows.site(candidate);
    if (this.#table.is(row, LINK)) return kind === CLIENT || kind === PRODUCER ? 2 : 1;
    const isCallee = kind === SERVER || kind === CONSUMER;
    const isLocal = service === child.service;
    if (isCallee) return isLocal ? 5 : 3;
    if (isLocal && child.kind !== SERVER) return 4;
    return kind === CLIENT || kind === PRODUCER ? 2 : 1;
  }

  /** Breaks ties the same way in any order of arrival. */
  #sortsBefore(row: Row, other: Row): boolean {
    return this.#rows.site(row).service.key < this.#rows.site(other).service.key;
  }
}
