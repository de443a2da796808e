import { GraphFileError } from "./graph-file.ts";

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and refuses anything else. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    throw new GraphFileError(
      lineAt(lossy, lossy.indexOf("\ufffd")),
      `this is not ${encoding.toUpperCase()} text; save the file as UTF-8`,
    );
  }
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw new GraphFileError(
      lineAt(text, zero),
      "found a zero byte, so this is not text; save the file as UTF-8 text or CSV",
    );
  }
  // Some DOS tools still end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** The lines that are not blank, whichever of LF, CRLF and CR ends them. */
export function* linesOf(text: string): Generator<Line> {
  const lineEnd = /\r*\n|\r|$/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    lineEnd.lastIndex = start;
    const line = text.slice(start, lineEnd.exec(text)!.index);
    start = lineEnd.lastIndex;
    if (line.trim()) yield { number, text: line };
  }
}

function detectEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows by the zero halves of its separators and line ends.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 1024);
  sample.forEach((byte, index) => zeros[index & 1] += byte === 0 ? 1 : 0);
  if (Math.abs(zeros[0] - zeros[1]) < Math.max(2, sample.length / 16)) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r*\n|\r/).length;
}
