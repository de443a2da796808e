import type { GraphNode } from "../model/elements.ts";
import { fold, fuzzyMatch } from "../text/fuzzy.ts";
import { placeOf } from "../text/names.ts";
import { top } from "./top.ts";

export interface Found {
  node: GraphNode;
  /** Which characters of its name matched. */
  positions: number[];
  score: number;
}

export interface SearchEntry {
  node: GraphNode;
  name: string;
  place: string;
}

export function searchIndex(nodes: Iterable<GraphNode>): SearchEntry[] {
  return Array.from(nodes, (node) => ({ node, name: fold(node.name), place: fold(placeOf(node)) }));
}

/** Words that the name lacks may name the namespace, environment or system: "cart prod". */
function matchWords(words: string[], { node, name, place }: SearchEntry): Found | undefined {
  const found: Found = { node, positions: [], score: 300 };
  for (const word of words) {
    const match = name.includes(word) ? fuzzyMatch(word, name) : undefined;
    if (!match && !place.includes(word)) return undefined;
    found.positions.push(...match?.positions ?? []);
    found.score += (match?.score ?? 0) / 4 / words.length;
  }
  return found;
}

/** The best matches first. Among equals, the better connected node is the likelier one. */
export function search(index: readonly SearchEntry[], text: string, count: number): Found[] {
  const query = fold(text.normalize()).trim();
  if (query === "") return [];
  const words = query.split(/[\s/]+/);
  const matches = (allowSlip: boolean): Found[] =>
    index.flatMap((entry) => {
      const match = fuzzyMatch(query, entry.name, allowSlip);
      return match ? { node: entry.node, ...match } : matchWords(words, entry) ?? [];
    });
  const exact = matches(false);
  return top(exact.length < count ? matches(true) : exact, count, ({ node, score }) => {
    const degree = node.incoming.size + node.outgoing.size;
    const isSpeltSo = node.name === text.trim();
    return Math.max(1, score) + Number(isSpeltSo) + degree / (degree + 1) / 100;
  });
}
