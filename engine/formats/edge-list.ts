import { detectSeparator, type Separator, splitFields } from "./fields.ts";
import { excerpt, type GraphFile, GraphFileError } from "./graph-file.ts";
import { type Columns, recognizeHeader } from "./header.ts";
import { type Line, linesOf } from "./text.ts";

interface Row {
  line: Line;
  fields: string[];
}

const COMMENT = /^\s*(?:#|%|\/\/)/;
const SEPARATOR_HINT = /^"?sep=(.)"?\s*$/i;
const NUMBER = /^[-+]?(?:\d[\d.,]*|\.\d+)(?:e[-+]?\d+)?$/i;
const ARROW = /^(?:-+>|--|=>|→)$/;
const FIRST_TWO: Columns = { source: 0, target: 1 };
const SAMPLE_LINES = 50;
/** How far down a header may stand, under a title. */
const HEADER_ROWS = 5;

/** Reads one edge a line: a source, a target, and any further columns, which are ignored. */
export function parseEdgeList(text: string): GraphFile {
  const sample = dataLines(text).take(SAMPLE_LINES).toArray();
  const hint = linesOf(text).next().value?.text.match(SEPARATOR_HINT);
  const separator = hint?.[1] ?? detectSeparator(sample);
  const rows = (): Generator<Row> => rowsOf(text, separator);
  const graph: GraphFile = { names: [], edges: [], notes: [] };
  const header = findHeader(rows, graph.notes);
  const columns = header?.columns ?? FIRST_TWO;
  const indices = new Map<string, number>();
  const widths = rows().take(SAMPLE_LINES).map(({ fields }) => fields.filter(Boolean).length)
    .toArray();
  const agree = widths.length > 1 && widths.every((width) => width === widths[0]);
  const width = header?.row.fields.length ?? (agree ? widths[0] : 2);
  // With two names in every row, a run of tabs only lines them up.
  const isAligned = separator === "\t" && !header && widths.every((width) => width === 2);

  for (const row of rows()) {
    if (header && row.line.number <= header.row.line.number) continue;
    // Files joined end to end repeat their header.
    if (row.line.text === header?.row.line.text) continue;
    if (separator === " ") checkWords(row, width);
    if (isAligned) row.fields = row.fields.filter(Boolean);
    for (const name of endsOf(row, columns)) {
      if (!indices.has(name)) indices.set(name, graph.names.push(name) - 1);
      graph.edges.push(indices.get(name)!);
    }
  }
  return graph;
}

function* dataLines(text: string): Generator<Line> {
  for (const line of linesOf(text)) {
    if (!COMMENT.test(line.text) && !SEPARATOR_HINT.test(line.text)) yield line;
  }
}

function* rowsOf(text: string, separator: Separator): Generator<Row> {
  for (const line of dataLines(text)) {
    const fields = splitFields(line, separator);
    if (fields.length > 2 && ARROW.test(fields[1])) fields.splice(1, 1);
    if (fields.some((field) => field !== "")) yield { line, fields };
  }
}

function findHeader(
  rows: () => Generator<Row>,
  notes: string[],
): { row: Row; columns: Columns } | undefined {
  const top = rows().take(SAMPLE_LINES).toArray();
  for (const [index, row] of top.slice(0, HEADER_ROWS).entries()) {
    const header = recognizeHeader(row.fields);
    if (!header) continue;
    const above = top.slice(0, index);
    // Further down, the words count only under a title, not under other edges.
    if (above.some(({ fields }) => fields.filter(Boolean).length === row.fields.length)) break;
    if (!header.certain && (top.length === 1 || namesReturn(row, header, rows))) break;
    if (!header.certain) notes.push(skipped(row, "a header"));
    notes.push(...above.map((title) => skipped(title, "a title")));
    return { row, columns: header };
  }
  if (top.length < 3 || !headsNumbers(top) || namesReturn(top[0], FIRST_TWO, rows)) return;
  if (/^(?:weight|count|value)$/i.test(top[0].fields[1])) {
    throw new GraphFileError(
      top[0].line.number,
      `expected a source and a target column, found ${excerpt(top[0].line.text)}`,
    );
  }
  notes.push(skipped(top[0], "a header"));
  return { row: top[0], columns: FIRST_TWO };
}

/** Whether the first row is all words, above a column of nothing but numbers. */
function headsNumbers([first, ...rest]: Row[]): boolean {
  return first.fields.length >= 2 && !first.fields.some((field) => NUMBER.test(field)) &&
    first.fields.some((field, column) =>
      field !== "" && rest.every(({ fields }) => NUMBER.test(fields[column] ?? ""))
    );
}

/** A column's title does not come back as a vertex. */
function namesReturn(row: Row, { source, target }: Columns, rows: () => Generator<Row>): boolean {
  const names = [row.fields[source], row.fields[target]];
  return rows().some(({ line, fields }) =>
    line.text !== row.line.text &&
    (names.includes(fields[source]) || names.includes(fields[target]))
  );
}

function skipped({ line }: Row, kind: string): string {
  return `line ${line.number}: skipped ${excerpt(line.text)} as ${kind}`;
}

/** Between spaces, a stray word is more likely half of a name than a column to ignore. */
function checkWords({ line, fields }: Row, width: number): void {
  if (fields.length <= width || fields[2].startsWith("{")) return;
  if (fields.slice(2).every((field) => NUMBER.test(field))) return;
  throw new GraphFileError(
    line.number,
    `expected a source and a target, found ${fields.length} words in ${excerpt(line.text)}; ` +
      "put a name with spaces in double quotes",
  );
}

function endsOf({ line, fields }: Row, columns: Columns): [string, string] {
  const source = fields[columns.source];
  const target = fields[columns.target];
  if (source && target) return [source, target];
  throw new GraphFileError(
    line.number,
    `expected a source and a target, found no ${source ? "target" : "source"} in ${
      excerpt(line.text)
    }`,
  );
}
