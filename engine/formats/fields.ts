import { excerpt, GraphFileError } from "./graph-file.ts";
import type { Line } from "./text.ts";

/** A character between fields. A space stands for any run of white space. */
export type Separator = string;

const QUOTED = /"(?:[^"]|"")*"|\{.*\}/g;
const CLOSING_QUOTE: Record<string, string> = { '"': '"', "'": "'", "“": "”" };

/** The separator that most of the sample lines hold outside quotes. */
export function detectSeparator(sample: readonly Line[]): Separator {
  const bare = sample.map(({ text }) => text.replace(QUOTED, "x").replace(/\s#\s.*/, "").trim());
  const counts = ["\t", ";", ",", "|"].map((separator) => ({
    separator,
    lines: bare.filter((text) => text.includes(separator)).length,
  }));
  const best = counts.reduce((a, b) => b.lines > a.lines ? b : a);
  const spaced = bare.filter((text) => /\s/.test(text)).length;
  if (best.lines === 0 || (best.lines * 2 < bare.length && spaced > best.lines)) return " ";
  // In "1 2 0,5" the comma is a decimal mark.
  const decimals = bare.every((text) => /^[^\s,]+\s+[^\s,]+(\s+-?\d+(,\d+)?)*$/.test(text));
  if (best.separator === "," && decimals && bare.some((text) => /\s\S+\s/.test(text))) return " ";
  return best.separator;
}

/** Splits a line into trimmed, unquoted fields, and drops a comment at its end. */
export function splitFields(line: Line, separator: Separator): string[] {
  const { text } = line;
  // Files edited by hand mix tabs and spaces.
  const spaced = separator === " " || (separator === "\t" && !text.trimEnd().includes("\t"));
  const ends = (at: number): boolean => spaced ? isSpace(text[at]) : text[at] === separator;
  const fields: string[] = [];
  let at = 0;
  while (true) {
    while (at < text.length && isSpace(text[at]) && (spaced || !ends(at))) at++;
    if (spaced && at >= text.length) return fields;
    if (fields.length >= 2 && spaced && text[at] === "#") return fields;
    const quoted = readQuoted(line, at);
    if (quoted) at = quoted.end;
    const start = at;
    while (at < text.length && !ends(at) && !startsComment(text, at)) at++;
    const rest = text.slice(start, at).trim();
    if (quoted && rest && fields.length < 2) {
      throw new GraphFileError(line.number, `found ${excerpt(rest)} after a closing quote`);
    }
    fields.push(quoted ? quoted.value : rest);
    if (at >= text.length || startsComment(text, at)) return fields;
    at++;
  }
}

function readQuoted(line: Line, start: number): { value: string; end: number } | undefined {
  const { text } = line;
  const quote = CLOSING_QUOTE[text[start]];
  if (quote === undefined) return undefined;
  let value = "";
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === quote && text[at + 1] === quote) value += text[++at];
    else if (text[at] === quote) return { value, end: at + 1 };
    else value += text[at];
  }
  // A lone apostrophe is part of the name.
  if (quote === "'") return undefined;
  throw new GraphFileError(line.number, `a quote is never closed in ${excerpt(text)}`);
}

function startsComment(text: string, at: number): boolean {
  return text[at + 1] === "#" && isSpace(text[at]) && isSpace(text[at + 2] ?? " ");
}

function isSpace(character: string): boolean {
  return character === " " || character === "\t" || character === "\u00a0";
}
