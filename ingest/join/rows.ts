// The join table with its sites and its list of rows to look at again.
import { SPAN_ID } from "../spans/span.ts";
import type { Pool } from "./pool.ts";
import type { Site } from "./site.ts";
import { DIRTY, LINK, NAMING, NONE, REPLACED, type Row, SITE } from "./row.ts";
import { SpanTable } from "./span-table.ts";

export class Rows {
  readonly table: SpanTable;
  readonly #sites: Pool<Site>;
  #dirty: Int32Array = new Int32Array(1024);
  #dirtyCount: number = 0;
  #doneCount: number = 0;

  constructor(memoryBytes: number, sites: Pool<Site>) {
    this.table = new SpanTable(memoryBytes);
    this.#sites = sites;
  }

  site(row: Row): Site {
    return this.#sites.at(this.table.get(row, SITE));
  }

  /** The site that names the row's peer. */
  naming(row: Row): Site {
    return this.#sites.at(this.table.get(row, NAMING));
  }

  /** The span of a link, or the span itself. It may have been evicted. */
  owner(row: Row): Row {
    return this.table.is(row, LINK) ? this.table.get(row, SPAN_ID) : row;
  }

  /** Has the rules applied to a span again. */
  invalidate(row: Row): void {
    if (!this.table.holds(row) || this.table.is(row, DIRTY | REPLACED)) return;
    this.table.mark(row, DIRTY);
    if (this.#dirtyCount === this.#dirty.length) {
      const larger = new Int32Array(this.#dirtyCount * 2);
      larger.set(this.#dirty);
      this.#dirty = larger;
    }
    this.#dirty[this.#dirtyCount++] = row;
  }

  /** Its children, and the spans that link to it. */
  invalidateChildren(row: Row): void {
    const { table } = this;
    for (let child = table.firstChild(row); child !== NONE; child = table.nextSibling(child)) {
      this.invalidate(this.owner(child));
    }
  }

  /** The next invalidated span, in the order in which they were, or NONE. */
  takeInvalid(): Row {
    while (this.#doneCount < this.#dirtyCount) {
      const row = this.#dirty[this.#doneCount++];
      this.table.unmark(row, DIRTY);
      if (!this.table.is(row, REPLACED)) return row;
    }
    this.#doneCount = this.#dirtyCount = 0;
    return NONE;
  }
}
