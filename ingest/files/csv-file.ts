// Call records as CSV, with or without a header, as spreadsheets of any country save them.
import { readCallRecord } from "../formats/call-records.ts";
import { unexpected } from "../formats/json-shape.ts";
import { atPlace, InputError } from "../input-error.ts";
import type { FileContents } from "./file-contents.ts";

const COLUMNS = ["source", "target", "count", "error", "durationMs"];
/** Headers in lower case and letters only. `calls` and `errors` are those of our own CSV export. */
const COLUMNS_BY_HEADER: ReadonlyMap<string, string> = new Map(Object.entries({
  source: "source",
  from: "source",
  caller: "source",
  target: "target",
  to: "target",
  callee: "target",
  count: "count",
  calls: "count",
  error: "error",
  errors: "errors",
  durationms: "durationMs",
}));
/** How the header of our own export begins. Its rows hold the ids of nodes. */
const EXPORT_HEADER = "source,target,calls,inferred,errors,";
/** What the export puts before a name that a spreadsheet would run. */
const FORMULA_GUARD = /^'(?=[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_ROWS = 10;
const MAX_ROW_LENGTH = 2 ** 20;
const NOT_TELEMETRY = "expected OTLP, Jaeger or Zipkin traces, or call records as JSON or as CSV " +
  'with the columns "source" and "target"';

interface CsvRow {
  text: string;
  line: number;
}

interface Layout {
  delimiter: string;
  /** For each cell of a row, the field that it fills. */
  columns: (string | undefined)[];
  isExport?: boolean;
}

export async function readCsvFile(
  chunks: AsyncIterable<Uint8Array>,
  contents: FileContents,
): Promise<void> {
  let layout: Layout | undefined;
  /** Rows that are a title if a header follows soon, and calls if none does. */
  const leading: CsvRow[] = [];
  const read = ({ text, line }: CsvRow, layout: Layout): void =>
    atPlace(`line ${line}`, () => readRow(splitCells(text, layout.delimiter), layout, contents));
  const startWithoutHeader = (): Layout => {
    const plain = atPlace(`line ${leading[0].line}`, () => layoutWithoutHeader(leading[0].text));
    for (const row of leading) read(row, plain);
    return plain;
  };
  for await (const rows of splitRows(chunks)) {
    for (const row of rows) {
      if (/^[\s,;|]*$/.test(row.text) || (!layout && /^(#|sep=.$)/i.test(row.text))) continue;
      if (layout) read(row, layout);
      else layout = layoutOfHeader(row.text);
      if (!layout && leading.push(row) > MAX_TITLE_ROWS) layout = startWithoutHeader();
    }
  }
  if (!layout && leading.length > 0) startWithoutHeader();
}

function columnNamed(cell: string): string | undefined {
  return COLUMNS_BY_HEADER.get(cell.toLowerCase().replace(/[^a-z]/g, ""));
}

function layoutOfHeader(text: string): Layout | undefined {
  const delimiter = findDelimiter(text);
  try {
    const cells = splitCells(text, delimiter);
    const columns = cells.map(columnNamed);
    return columns.includes("source") && columns.includes("target")
      ? { delimiter, columns, isExport: cells.join(",").startsWith(EXPORT_HEADER) }
      : undefined;
  } catch {
    // It is no header then, and if it is a call the fault is reported there.
    return undefined;
  }
}

/** Prose with a comma in it must not pass for a call. */
function layoutWithoutHeader(text: string): Layout {
  const delimiter = findDelimiter(text);
  const cells = splitCells(text, delimiter);
  const isCall = cells.length >= 2 && cells.length <= COLUMNS.length &&
    cells.slice(0, 2).every((cell) => /^[^\s<>\p{C}]+$/u.test(cell) && !columnNamed(cell)) &&
    /^[\d.]*$/.test(cells[2] ?? "");
  if (!isCall) throw new InputError(NOT_TELEMETRY, "unsupported");
  return { delimiter, columns: COLUMNS };
}

function findDelimiter(text: string): string {
  const unquoted = text.replace(/"[^"]*"/g, "");
  const count = (delimiter: string): number => unquoted.split(delimiter).length;
  return DELIMITERS.reduce((best, each) => count(each) > count(best) ? each : best);
}

function readRow(cells: string[], layout: Layout, contents: FileContents): void {
  const { columns, delimiter, isExport } = layout;
  if (cells.slice(columns.length).some(Boolean)) {
    throw new InputError(`expected ${columns.length} cells, found ${cells.length}`);
  }
  const row = Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? ""]));
  // Files that were joined together repeat their header.
  if (columnNamed(row.source) === "source" && columnNamed(row.target) === "target") return;
  if (isExport) {
    for (const end of ["source", "target"]) row[end] = row[end].replace(FORMULA_GUARD, "");
    if (row.source && !cells.slice(1).some(Boolean)) return contents.addNode(row.source);
  }
  const count = (cell: string = ""): string =>
    plainNumber(
      delimiter === ";" && /^[1-9]\d{0,2}(\.\d{3})+$/.test(cell) ? `${cell},0` : cell,
      delimiter,
    );
  const record = readCallRecord({
    source: row.source,
    target: row.target,
    count: count(row.count),
    durationMs: plainNumber(row.durationMs ?? "", delimiter),
    error: truthOf(row.error ?? ""),
  });
  record.hasIds = isExport;
  const errors = Number(count(row.errors));
  if (!(errors >= 0 && errors <= record.count)) {
    throw unexpected("a number up to the calls", row.errors, "errors");
  }
  contents.addCall({ ...record, count: record.count - errors });
  if (errors > 0) contents.addCall({ ...record, count: errors, failed: true });
}

/** Where commas do not divide cells, they may be decimal commas. */
function plainNumber(cell: string, delimiter: string): string {
  cell = cell.replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, "");
  if (delimiter !== ";" && /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(cell)) {
    return cell.replaceAll(",", "");
  }
  if (/^\d+(\.\d{3})*,\d+$/.test(cell)) {
    return cell.replaceAll(".", "").replace(",", ".");
  }
  return cell;
}

function truthOf(cell: string): boolean | string {
  if (/^(true|yes|1)$/i.test(cell)) return true;
  return /^(false|no|0|)$/i.test(cell) ? false : cell;
}

function splitCells(text: string, delimiter: string): string[] {
  const cells: string[] = [];
  const quoted = / *"([^"]*(?:""[^"]*)*)" */y;
  for (let at = 0; at <= text.length;) {
    quoted.lastIndex = at;
    const match = quoted.exec(text);
    const found = text.indexOf(delimiter, match ? quoted.lastIndex : at);
    const end = found < 0 ? text.length : found;
    if (match && end > quoted.lastIndex) {
      throw new InputError(`cell ${cells.length + 1} goes on after its closing quote`);
    }
    cells.push((match ? match[1].replaceAll('""', '"') : text.slice(at, end)).trim());
    at = end + 1;
  }
  return cells;
}

/** Rows end at a line break outside a quoted cell. */
async function* splitRows(
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<CsvRow[]> {
  const decoder = new TextDecoder();
  let [text, line, rowLine, previous] = ["", 1, 1, ""];
  let [isQuoted, mayQuote] = [false, true];
  for await (const chunk of chunks) {
    const rows = [];
    for (const character of decoder.decode(chunk, { stream: true })) {
      const isBreak = character === "\n" || character === "\r";
      if (isBreak && previous + character !== "\r\n") line++;
      previous = character;
      if (character === '"' && (isQuoted || mayQuote)) [isQuoted, mayQuote] = [!isQuoted, true];
      else if (character !== " ") mayQuote = isBreak || DELIMITERS.includes(character);
      if (!isBreak || isQuoted) text += character;
      else {
        rows.push({ text, line: rowLine });
        [text, rowLine] = ["", line];
      }
    }
    yield rows;
    if (text.length > MAX_ROW_LENGTH && !isQuoted) {
      throw new InputError(`line ${rowLine}: ${NOT_TELEMETRY}`, "unsupported");
    }
    if (text.length > MAX_ROW_LENGTH) break;
  }
  if (isQuoted) throw new InputError(`line ${rowLine}: a quote is never closed`);
  yield [{ text, line: rowLine }];
}
