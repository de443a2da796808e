// The map as a table. It goes by pages, which screen readers follow better than an endless scroll.
import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { GraphEdge, type GraphNode } from "../model/elements.ts";
import { selectionOf } from "../state/actions.ts";
import { hasWebGl, model, paced } from "../state/app.ts";
import { formatCount } from "../text/figures.ts";
import { fold } from "../text/fuzzy.ts";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { Segmented } from "../widgets/segmented.tsx";
import { type Column, EDGE_COLUMNS, NODE_COLUMNS } from "./columns.tsx";
import { sortedBy } from "./sort.ts";

const PAGE_ROWS = 50;

type Row = GraphNode | GraphEdge;
type Subject = "edges" | "nodes";

const subject = signal<Subject>("edges");
const wanted = signal("");
const structureSeen = computed(() => {
  paced.value;
  return model.graph.structure.peek();
});

function namesOf(row: Row): string {
  return row instanceof GraphEdge ? `${row.source.name} ${row.target.name}` : row.name;
}

/** The rows with every word of `text`, by name, which also settles ties in any other order. */
function useNamedRows(elements: ReadonlyMap<string, Row>, text: string): Row[] {
  const index = useMemo(
    () =>
      sortedBy([...elements.values()], namesOf).map((row) => ({ row, names: fold(namesOf(row)) })),
    [elements, structureSeen.value],
  );
  return useMemo(() => {
    const words = fold(text).split(/\s+/);
    return index.filter(({ names }) => words.every((word) => names.includes(word))).map(({ row }) =>
      row
    );
  }, [index, text]);
}

function Grid({ of, columns }: { of: Subject; columns: Column<Row>[] }): JSX.Element {
  const [sort, setSort] = useState({
    column: columns.find(({ type }) => type === "state")!,
    isDescending: true,
  });
  const [askedPage, setPage] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const current = paced.value;
  const named = useNamedRows(current.shown[of], wanted.value);

  // Figures go on changing, but rows hold still under the pointer and the keyboard.
  const sortedFor = useRef(current);
  if (!scroller.current?.querySelector("tbody:hover, tbody :focus-visible")) {
    sortedFor.current = current;
  }
  const rows = useMemo(() => sortedBy(named, sort.column.key, sort.isDescending), [
    named,
    sort,
    sortedFor.current,
  ]);

  const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
  const page = Math.min(askedPage, lastPage);
  const first = page * PAGE_ROWS;
  const visible = rows.slice(first, first + PAGE_ROWS);
  const { node, edge } = model.selected.value;
  const turnTo = (next: number): void => {
    setPage(next);
    scroller.current?.scrollTo({ top: 0 });
  };
  const sortBy = (column: Column<Row>): void => {
    const startsHigh = column.type === "figure" || column.type === "state";
    setSort({ column, isDescending: column === sort.column ? !sort.isDescending : startsHigh });
    turnTo(0);
  };

  return (
    <>
      <div ref={scroller} class="table-scroll" tabIndex={0} role="group" aria-label="Rows">
        <table aria-label={of === "edges" ? "Edges" : "Nodes"} aria-rowcount={rows.length + 1}>
          <thead>
            <tr aria-rowindex={1}>
              {columns.map((column) => (
                <th
                  key={column.title}
                  scope="col"
                  data-type={column.type}
                  aria-sort={column !== sort.column
                    ? undefined
                    : sort.isDescending
                    ? "descending"
                    : "ascending"}
                >
                  <button type="button" onClick={() => sortBy(column)}>
                    {column.title}
                    {column === sort.column && (
                      <Icon name={sort.isDescending ? "chevronDown" : "chevronUp"} />
                    )}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {visible.map((row, at) => (
              <tr
                key={at}
                aria-rowindex={first + at + 2}
                aria-current={row === node || row === edge || undefined}
                onClick={() => model.selection.value = selectionOf(row)}
              >
                {columns.map(({ title, type, cell }, at) => (
                  <td key={title} data-type={type}>
                    {at === 0 ? <button type="button">{cell(row)}</button> : cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        {rows.length === 0 && <p class="empty">No {of} to list.</p>}
      </div>
      <div class="table-bar table-foot">
        <span class="muted">
          {hasWebGl.value || "This browser has no WebGL, so the map is a table."}
        </span>
        <span class="aside">
          {rows.length > 0 &&
            `${formatCount(first + 1)}–${formatCount(first + visible.length)} of ${
              formatCount(rows.length)
            }`}
        </span>
        <IconButton
          icon="chevronLeft"
          label="Previous page"
          disabled={page === 0}
          onClick={() => turnTo(page - 1)}
        />
        <IconButton
          icon="chevronRight"
          label="Next page"
          disabled={page === lastPage}
          onClick={() => turnTo(page + 1)}
        />
      </div>
    </>
  );
}

export function TableView(): JSX.Element {
  const of = subject.value;
  return (
    <section class="table-view card" aria-label="Table">
      <div class="table-bar">
        <Segmented<Subject>
          label="List"
          choices={[{ value: "edges", label: "Edges" }, { value: "nodes", label: "Nodes" }]}
          value={of}
          onChange={(next) => subject.value = next}
        />
        <input
          type="text"
          class="field"
          aria-label="Narrow by name"
          placeholder="Narrow by name"
          value={wanted.value}
          onInput={(event) => wanted.value = event.currentTarget.value}
        />
      </div>
      <Grid
        key={of}
        of={of}
        columns={(of === "edges" ? EDGE_COLUMNS : NODE_COLUMNS) as Column<Row>[]}
      />
    </section>
  );
}
