import { compareNames } from "../text/names.ts";

export type SortKey = number | string;

/** Each distinct text is collated once, since collating is what makes a big sort slow. */
function ranksOf(texts: string[]): number[] {
  const ranks = new Map([...new Set(texts)].sort(compareNames).map((text, rank) => [text, rank]));
  return texts.map((text) => text === "" ? NaN : ranks.get(text)!);
}

/** Stable, with missing values (NaN and "") last in either direction. */
export function sortedBy<T>(
  items: readonly T[],
  keyOf: (item: T) => SortKey,
  isDescending = false,
): T[] {
  const keys = items.map(keyOf);
  const numbers = typeof keys[0] === "string" ? ranksOf(keys as string[]) : keys as number[];
  const order = numbers.map(
    (key) => Number.isNaN(key) ? Number.MAX_VALUE : isDescending ? -key : key,
  );
  return items.map((_, at) => at).sort((a, b) => order[a] - order[b]).map((at) => items[at]);
}
