import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { formatCount } from "../text/figures.ts";

const MORE_AT_ONCE = 50;

interface Props<T> {
  title: string;
  /** The heads of the columns of figures. */
  columns?: string[];
  items: readonly T[];
  /** How many show at first. */
  few?: number;
  /** Gives an `li` with a key. */
  row(item: T): JSX.Element;
}

/** A titled list that shows its start, and more on request. A hub may have thousands of callers. */
export function ShortList<T>(
  { title, columns = [], items, few = 8, row }: Props<T>,
): JSX.Element | null {
  const [asked, setMost] = useState(few);
  // The button would take the room of the one row that it hides.
  const most = items.length === asked + 1 ? items.length : asked;
  if (items.length === 0) return null;
  return (
    <div class="block">
      <div class="section-title">
        <h3>
          {title} {items.length > few + 1 && <span class="count">{formatCount(items.length)}</span>}
        </h3>
        {columns.map((column) => <span key={column} class="cell">{column}</span>)}
      </div>
      <ul aria-label={title}>{items.slice(0, most).map(row)}</ul>
      {items.length > most && (
        <button
          type="button"
          class="link"
          onClick={() => setMost(most + MORE_AT_ONCE)}
        >
          Show {Math.min(MORE_AT_ONCE, items.length - most)} more
        </button>
      )}
    </div>
  );
}
