// Call records as CSV, with or without a header, as spreadsheets of any country save them.
import { readCallRecord } from "../formats/call-records.ts";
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
const DELIMITERS = [",", ";", "\t", "|"];
const MAX_ROW_LENGTH = 2 ** 20;
const NOT_TELEMETRY = "expected OTLP, Jaeger or Zipkin traces, or call records as JSON or as CSV " +
  'with the columns "source" and "target"';

export async function readCsvFile(
  chunks: AsyncIterable<Uint8Array>,
  contents: FileContents,
): Promise<void> {
  let delimiter: string | undefined;
  let columns: (string | undefined)[] | undefined;
  for await (const rows of splitRows(chunks)) {
    for (const { text, line } of rows) {
      const isPreamble = !columns && (text.startsWith("#") || /^sep=.$/i.test(text));
      if (isPreamble || /^[\s,;|]*$/.test(text)) continue;
      atPlace(`line ${line}`, () => {
        delimiter ??= findDelimiter(text);
        const cells = splitCells(text, delimiter);
        const header = cells.map((cell) =>
          COLUMNS_BY_HEADER.get(cell.toLowerCase().replace(/[^a-z]/g, ""))
        );
        const isHeader = header.includes("source") && header.includes("target");
        if (isHeader && (!columns || String(header) === String(columns))) columns = header;
        else readRow(cells, columns ??= columnsWithoutHeader(cells, header), delimiter, contents);
      });
    }
  }
}

function findDelimiter(text: string): string {
  const unquoted = text.replace(/"[^"]*"/g, "");
  const count = (delimiter: string): number => unquoted.split(delimiter).length;
  return DELIMITERS.reduce((best, each) => count(each) > count(best) ? each : best);
}

/** Prose with a comma in it must not pass for a call. */
function columnsWithoutHeader(cells: string[], header: (string | undefined)[]): string[] {
  const isCall = cells.length >= 2 && cells.length <= COLUMNS.length && !header.some(Boolean) &&
    cells.slice(0, 2).every((cell) => /^[^\s<>\p{C}]+$/u.test(cell)) &&
    /^[\d.]*$/.test(cells[2] ?? "");
  if (!isCall) throw new InputError(NOT_TELEMETRY, "unsupported");
  return COLUMNS;
}

function readRow(
  cells: string[],
  columns: (string | undefined)[],
  delimiter: string,
  contents: FileContents,
): void {
  if (cells.slice(columns.length).some(Boolean)) {
    throw new InputError(`expected ${columns.length} cells, found ${cells.length}`);
  }
  const row = Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? ""]));
  const number = (cell: string = ""): string => plainNumber(cell, delimiter);
  const record = readCallRecord({
    source: row.source,
    target: row.target,
    count: number(row.count),
    durationMs: number(row.durationMs),
    error: truthOf(row.error ?? ""),
  });
  const errors = Number(number(row.errors));
  if (!(errors >= 0 && errors <= record.count)) {
    throw new InputError(
      `errors: expected a number up to the calls, found ${JSON.stringify(row.errors)}`,
    );
  }
  contents.addCall({ ...record, count: record.count - errors });
  if (errors > 0) contents.addCall({ ...record, count: errors, failed: true });
}

/** Where commas do not divide cells, they may be decimal commas. */
function plainNumber(cell: string, delimiter: string): string {
  if (delimiter !== ";" && /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(cell)) {
    return cell.replaceAll(",", "");
  }
  if (/^\d+([. \u00a0]\d{3})*,\d+$/.test(cell)) {
    return cell.replace(/[. \u00a0]/g, "").replace(",", ".");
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
): AsyncGenerator<{ text: string; line: number }[]> {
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
