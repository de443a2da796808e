// Naming and ordering of a map's parts. The order is by code unit, so that no locale changes it.
import type { ServiceMap } from "./map.ts";

export interface Ends {
  source: string;
  target: string;
}

/** A string that only this pair of ids gives, whatever characters they hold. */
export function edgeKey({ source, target }: Ends): string {
  return `${source.length}:${source}${target}`;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareEnds(a: Ends, b: Ends): number {
  return compareText(a.source, b.source) || compareText(a.target, b.target);
}

export function sortMap(map: ServiceMap): ServiceMap {
  map.nodes.sort((a, b) => compareText(a.id, b.id));
  map.edges.sort(compareEnds);
  return map;
}
