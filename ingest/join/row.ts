// One row of the join table: a span or a link, and what it is counted as.

/** An odd number that counts up and wraps, so that 0 can mean none. */
export type Row = number;
export const NONE: Row = 0;

// The words of a row, after its ids.
export const NEXT_BY_ID = 8;
export const NEXT_BY_PARENT = 9;
export const FLAGS = 10;
export const SITE = 11;
/** The row of its parent, or of the span that it links to. */
export const PARENT = 12;
/** The site that names its peer: its own, or that of a span around it. */
export const NAMING = 13;
export const OPERATION = 14;
/** With DIRECT, the site that its call taught about; with QUEUED, the route of its message. */
export const VIA = 15;
export const IN_AT_MS = 16;
/** The route of the call that it reports by itself. */
export const OWN_ROUTE = 17;
export const OWN_AT_MS = 18;
export const DURATION = 19;
export const WEIGHT = 20;
export const ROW_WORDS = 21;

// Flags that come with the span.
export const FAILED = 1 << 0;
export const SHARED = 1 << 1;
export const PART = 1 << 2;
export const KINDLESS = 1 << 3;
export const HAS_LINKS = 1 << 4;
/** A link, in the rows after its span. Its span id words hold that span's row. */
export const LINK = 1 << 5;
// Flags of its state.
/** Replaced by a row that holds more of its parts. */
export const REPLACED = 1 << 6;
export const DIRTY = 1 << 7;
export const WAITING = 1 << 8;
export const OVERDUE = 1 << 9;
/** Another row has the same span id. */
export const TWIN = 1 << 10;
/** It has a CLIENT span inside it. */
export const WRAPPER = 1 << 11;
/** The answer to a span around it is its answer. */
export const COVERED = 1 << 12;
// Flags for what it is counted as.
export const DIRECT = 1 << 13;
export const QUEUED = 1 << 14;
export const ENTRY = 1 << 15;
export const ORPHAN = 1 << 16;
export const UNNAMED = 1 << 17;
export const ANSWERS_SHIFT = 18;
export const MAX_ANSWERS = (1 << 13) - 1;

export function rowNumbered(count: number): Row {
  return (count * 2 + 1) | 0;
}

export function after(row: Row): Row {
  return (row + 2) | 0;
}
