// Fuzzy matching of names. From best to worst: the whole name, its start, the start of a word, any
// part, its letters in order, and one slip of the finger.
export interface Match {
  score: number;
  /** Which characters of the text matched. */
  positions: number[];
}

/** Lower case without accents, of the same length, so that positions hold for the original. */
export function fold(text: string): string {
  return text.replace(/[A-Z]+|[^ -~]/g, (part) => {
    const bare = part.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
    return bare.length === part.length ? bare : part;
  });
}

const SEPARATORS = " -_./:(";

function startsWord(text: string, at: number): boolean {
  return at === 0 || SEPARATORS.includes(text[at - 1]);
}

function run(start: number, length: number): number[] {
  return Array.from({ length }, (_, offset) => start + offset);
}

function matchPart(query: string, text: string): Match | undefined {
  const first = text.indexOf(query);
  if (first < 0) return undefined;
  let word = first;
  while (word >= 0 && !startsWord(text, word)) word = text.indexOf(query, word + 1);
  const score = text === query ? 1000 : word === 0 ? 800 : word > 0 ? 700 : 600;
  return { score, positions: run(word < 0 ? first : word, query.length) };
}

function matchLettersFrom(start: number, query: string, text: string): Match | undefined {
  const positions = [];
  let score = startsWord(text, start) ? 500 : 480;
  let previous = start - 1;
  for (let index = 0; index < query.length; index++) {
    if (query[index] === " ") continue;
    const at = text.indexOf(query[index], previous + 1);
    if (at < 0) return undefined;
    if (at > previous + 1) score -= startsWord(text, at) ? 5 : 15 + Math.min(at - previous, 10);
    positions.push(previous = at);
  }
  return { score, positions };
}

/** Tries each place of the first letter, since a later one may give a tighter match. */
function matchLetters(query: string, text: string): Match | undefined {
  let best: Match | undefined;
  for (let at = text.indexOf(query[0]); at >= 0; at = text.indexOf(query[0], at + 1)) {
    const match = matchLettersFrom(at, query, text);
    if (!match) break;
    if (!best || match.score > best.score) best = match;
  }
  return best;
}

/** One letter too many, wrong or swapped: without it, the rest lie close together in order. */
function matchSlip(query: string, text: string): Match | undefined {
  if (query.length < 4) return undefined;
  for (let at = 0; at < query.length; at++) {
    const positions = matchLetters(query.slice(0, at) + query.slice(at + 1), text)?.positions;
    if (positions && positions.at(-1)! - positions[0] < query.length) {
      return { score: 100, positions };
    }
  }
}

/** Both strings must be folded. Among equal matches the shorter text wins. */
export function fuzzyMatch(query: string, text: string, allowSlip = true): Match | undefined {
  const match = matchPart(query, text) ?? matchLetters(query, text) ??
    (allowSlip ? matchSlip(query, text) : undefined);
  if (match) match.score -= text.length / 100;
  return match;
}
