import { excerpt, type GraphFile, GraphFileError } from "./graph-file.ts";
import { type Line, linesOf } from "./text.ts";

/** Looked for all through the top of a file: read as an edge list, the size would be an edge. */
export const MATRIX_MARKET_BANNER: RegExp = /%MatrixMarket\b/i;

const KINDS =
  /^matrix (coordinate|array)(?: (?:real|double|integer|complex|pattern))?(?: (general|symmetric|skew-symmetric|hermitian))?$/;
/** Keeps a mistyped size from exhausting memory. */
const MOST_VERTICES = 10_000_000;

type Entry = [row: number, column: number];

/**
 * Reads a Matrix Market file: an entry is an edge from its row to its column. Vertices are named
 * "1" to "n", or, where the matrix is not square, "r1"… for rows and "c1"… for columns.
 */
export function parseMatrixMarket(text: string): GraphFile {
  const banner = linesOf(text).find((line) => MATRIX_MARKET_BANNER.test(line.text))!;
  const kinds = wordsOf(banner).slice(1).join(" ").toLowerCase().match(KINDS);
  if (!kinds) {
    throw new GraphFileError(
      banner.number,
      `expected a banner such as "%%MatrixMarket matrix coordinate real general", found ${
        excerpt(banner.text)
      }`,
    );
  }
  const lines = linesOf(text)
    .filter((line) => line.number > banner.number && !line.text.trimStart().startsWith("%"));
  const sizeLine = lines.next().value;
  if (!sizeLine) throw new GraphFileError(banner.number, "no line gives the matrix's size");
  const sparse = kinds[1] === "coordinate";
  const [rows, columns, declared] = wholeNumbers(
    sizeLine,
    sparse ? ["rows", "columns", "entries"] : ["rows", "columns"],
  );
  if (Math.max(rows, columns) > MOST_VERTICES) {
    throw new GraphFileError(
      sizeLine.number,
      `a ${rows} by ${columns} matrix is past the limit of ${MOST_VERTICES} rows or columns`,
    );
  }
  const entries = sparse
    ? sparseEntries(lines, sizeLine, rows, columns, declared)
    : denseEntries(lines, sizeLine, rows, columns, kinds[2] ?? "general");
  const square = rows === columns;
  const edges: number[] = [];
  for (const [row, column] of entries) edges.push(row - 1, column - 1 + (square ? 0 : rows));
  const names = square ? numbered("", rows) : numbered("r", rows).concat(numbered("c", columns));
  return { names, edges, notes: [] };
}

function* sparseEntries(
  lines: Iterable<Line>,
  sizeLine: Line,
  rows: number,
  columns: number,
  declared: number,
): Generator<Entry> {
  let count = 0;
  for (const line of lines) {
    const [row, column] = wholeNumbers(line, ["row", "column"]);
    if (row < 1 || row > rows || column < 1 || column > columns) {
      throw new GraphFileError(
        line.number,
        `entry (${row}, ${column}) lies outside the ${rows} by ${columns} matrix, which counts from 1`,
      );
    }
    if (++count > declared) throw tooMany(line, sizeLine);
    yield [row, column];
  }
  if (count < declared) {
    throw new GraphFileError(
      sizeLine.number,
      `${declared} entries are declared, but the file ends after ${count}`,
    );
  }
}

/** Values come column by column; a matrix with a symmetry stores only its lower triangle. */
function* denseEntries(
  lines: Iterator<Line>,
  sizeLine: Line,
  rows: number,
  columns: number,
  symmetry: string,
): Generator<Entry> {
  for (let column = 1; column <= columns; column++) {
    const firstRow = symmetry === "general" ? 1 : column + (symmetry === "skew-symmetric" ? 1 : 0);
    for (let row = firstRow; row <= rows; row++) {
      const line: Line | undefined = lines.next().value;
      if (!line) {
        throw new GraphFileError(sizeLine.number, `the file ends before entry (${row}, ${column})`);
      }
      const parts = wordsOf(line).map(Number);
      if (parts.some(Number.isNaN)) {
        throw new GraphFileError(line.number, `expected a number, found ${excerpt(line.text)}`);
      }
      if (parts.some((part) => part !== 0)) yield [row, column];
    }
  }
  const extra: Line | undefined = lines.next().value;
  if (extra) throw tooMany(extra, sizeLine);
}

function tooMany(line: Line, sizeLine: Line): GraphFileError {
  return new GraphFileError(line.number, `more entries than line ${sizeLine.number} declares`);
}

function wholeNumbers(line: Line, meanings: string[]): number[] {
  const words = wordsOf(line).slice(0, meanings.length);
  if (words.length === meanings.length && words.every((word) => /^\d+$/.test(word))) {
    return words.map(Number);
  }
  throw new GraphFileError(
    line.number,
    `expected whole numbers (${meanings.join(", ")}), found ${excerpt(line.text)}`,
  );
}

function wordsOf(line: Line): string[] {
  return line.text.trim().split(/\s+/);
}

function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
}
