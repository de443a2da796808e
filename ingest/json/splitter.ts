// Splits a stream of JSON into pieces that can each be parsed alone, within limits on nesting and
// size. A piece is one whole document, or part of a long one: the splitter cuts between the items of
// an array, closes what is open, and starts the next piece by opening the same things again.
import { InputError } from "../input-error.ts";
import { joinBytes } from "../transport/bytes.ts";

export const MAX_JSON_DEPTH = 100;
/** Parsing takes some 60 bytes for each, and 64 MiB of real spans have under five million. */
export const MAX_JSON_VALUES = 6_000_000;

export interface Piece {
  bytes: Uint8Array;
  /** How many bytes at its start repeat the openings of an earlier piece. */
  repeated: number;
  /** Where the rest starts in the stream. The column counts bytes. */
  line: number;
  column: number;
  /** The line on which its document starts. */
  documentLine: number;
}

export interface Cutting {
  afterBytes: number;
  maxBytes: number;
  /** Whether to cut inside an array, given the text of the objects around it up to their keys. */
  mayCut(openings: string[]): boolean;
}

const [QUOTE, BACKSLASH, COMMA, NEWLINE, SPACE] = [...'"\\,\n '].map((each) => each.charCodeAt(0));
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [..."[]{}"].map((each) =>
  each.charCodeAt(0)
);
/** Arrays deeper than this are never worth cutting. */
const MAX_CUT_DEPTH = 8;
const MAX_OPENING_BYTES = 65_536;
const decoder = new TextDecoder();

export class JsonSplitter {
  readonly #cutting: Cutting | undefined;
  /** The piece so far, before the chunk at hand. */
  #parts: Uint8Array[] = [];
  #length: number = 0;
  #start: Omit<Piece, "bytes"> | undefined;
  /** For each open array or object: its bracket, its offset in the piece, and whether to stay whole. */
  readonly #brackets: Uint8Array = new Uint8Array(MAX_JSON_DEPTH);
  readonly #offsets: Float64Array = new Float64Array(MAX_JSON_DEPTH);
  readonly #staysWhole: Uint8Array = new Uint8Array(MAX_JSON_DEPTH);
  #depth: number = 0;
  #values: number = 0;
  #isInString: boolean = false;
  #skip: number = 0;
  #line: number = 1;
  /** Relative to the chunk at hand. */
  #lineStart: number = 0;

  constructor(cutting?: Cutting) {
    this.#cutting = cutting;
  }

  *push(chunk: Uint8Array): Generator<Piece> {
    let from = 0;
    for (let at = 0; at < chunk.length;) {
      if (!this.#start) {
        from = at = this.#startDocument(chunk, at);
        if (at === chunk.length) break;
      }
      at = this.#scan(chunk, at, from);
      const isComma = this.#depth > 0 && !this.#isInString && chunk[at] === COMMA;
      if (at === chunk.length && this.#depth > 0) break;
      if (isComma) {
        const piece = this.#cut(chunk.subarray(from, at), ++at);
        if (piece) yield piece;
        from = piece ? at : at - 1;
      } else {
        this.#append(chunk.subarray(from, from = at));
        yield this.#take();
      }
    }
    if (this.#start) this.#append(chunk.subarray(from));
    this.#lineStart -= chunk.length;
  }

  /** A document that the stream left open, for the parser to say what it lacks. */
  finish(): Piece | undefined {
    return this.#start && this.#take();
  }

  #startDocument(chunk: Uint8Array, at: number): number {
    for (; at < chunk.length && chunk[at] <= SPACE && isBlank(chunk[at]); at++) {
      if (chunk[at] === NEWLINE) this.#newLine(at);
    }
    if (at === chunk.length) return at;
    if (chunk[at] !== OPEN_ARRAY && chunk[at] !== OPEN_OBJECT) {
      const found = [...decoder.decode(chunk.subarray(at, at + 4)) || "\ufeff"][0];
      this.#fail(at, `expected "{" or "[", found ${JSON.stringify(found)}`);
    }
    const line = this.#line;
    this.#start = { repeated: 0, line, column: at - this.#lineStart + 1, documentLine: line };
    return at;
  }

  /** Stops after the end of the document, at a comma where a cut is due, or with the chunk. */
  #scan(chunk: Uint8Array, at: number, from: number): number {
    const base = this.#length - from;
    const cutAt = (this.#cutting?.afterBytes ?? Infinity) - base;
    let depth = this.#depth;
    let values = this.#values;
    let isInString = this.#isInString;
    for (at += this.#skip; at < chunk.length; at++) {
      let byte = chunk[at];
      if (isInString) {
        while (byte !== QUOTE && byte !== BACKSLASH && byte !== NEWLINE && ++at < chunk.length) {
          byte = chunk[at];
        }
        if (at === chunk.length) break;
        if (byte === BACKSLASH) at++;
        else isInString = false;
        // No string holds a line break. Ending the piece here lets the parser say so.
        if (byte === NEWLINE) {
          depth = 0;
          at++;
          break;
        }
      } else if (byte === QUOTE) isInString = true;
      else if (byte === COMMA) {
        values++;
        const isInArray = this.#brackets[depth - 1] === OPEN_ARRAY;
        if (at >= cutAt && isInArray && depth <= MAX_CUT_DEPTH && !this.#staysWhole[depth - 1]) {
          break;
        }
      } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (depth === MAX_JSON_DEPTH) this.#fail(at, `nested more than ${MAX_JSON_DEPTH} deep`);
        values++;
        this.#brackets[depth] = byte;
        this.#staysWhole[depth] = 0;
        this.#offsets[depth++] = base + at;
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        // A closing bracket is two past its opening one. A wrong one ends the piece too.
        depth = byte === this.#brackets[depth - 1] + 2 ? depth - 1 : 0;
        if (depth > 0) continue;
        at++;
        break;
      } else if (byte === NEWLINE) this.#newLine(at);
    }
    this.#depth = depth;
    this.#values = values;
    this.#isInString = isInString;
    this.#skip = Math.max(0, at - chunk.length);
    if (values > MAX_JSON_VALUES) {
      const limit = MAX_JSON_VALUES.toLocaleString("en-US");
      throw new InputError(
        `The JSON has over ${limit} values at once: use smaller batches`,
        "too-large",
      );
    }
    return Math.min(at, chunk.length);
  }

  /** Ends the piece before a comma, unless this array must stay whole. */
  #cut(rest: Uint8Array, next: number): Piece | undefined {
    this.#append(rest);
    const text = joinBytes(this.#parts);
    this.#parts = [text];
    const levels = Array.from({ length: this.#depth }, (_, level) => level);
    const openings = levels.map((level) => {
      const start = this.#offsets[level];
      const isArray = this.#brackets[level] === OPEN_ARRAY;
      return text.subarray(start, isArray ? start + 1 : this.#offsets[level + 1]);
    });
    const objects = openings.filter((opening) => opening[0] === OPEN_OBJECT);
    const mayCut = objects.every((opening) => opening.length <= MAX_OPENING_BYTES) &&
      this.#cutting!.mayCut(objects.map((opening) => decoder.decode(opening)));
    if (!mayCut) {
      this.#staysWhole[this.#depth - 1] = 1;
      return undefined;
    }
    const { documentLine } = this.#start!;
    this.#append(Uint8Array.from(levels, (level) => this.#brackets[level] + 2).reverse());
    const piece = this.#take();
    for (const level of levels) {
      this.#offsets[level] = this.#length;
      this.#append(openings[level].slice());
    }
    const column = next - this.#lineStart + 1;
    this.#start = { repeated: this.#length, line: this.#line, column, documentLine };
    return piece;
  }

  #append(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#parts.push(bytes);
    this.#length += bytes.length;
    const maxBytes = this.#cutting?.maxBytes ?? Infinity;
    if (this.#length <= maxBytes) return;
    const size = `${Math.floor(maxBytes / 2 ** 20)} MiB`;
    throw new InputError(`line ${this.#start!.line}: one JSON value is over ${size}`, "too-large");
  }

  #take(): Piece {
    const piece = { bytes: joinBytes(this.#parts), ...this.#start! };
    this.#parts = [];
    this.#length = this.#values = 0;
    this.#start = undefined;
    return piece;
  }

  #newLine(at: number): void {
    this.#line++;
    this.#lineStart = at + 1;
  }

  #fail(at: number, cause: string): never {
    throw invalidJson(this.#line, at - this.#lineStart + 1, cause);
  }
}

export function invalidJson(line: number, column: number, cause: string): InputError {
  return new InputError(`Invalid JSON at line ${line}, column ${column}: ${cause}`);
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === NEWLINE || byte === 0x0d || byte === 0x09;
}
