import type { ServiceMap } from "../topology/map.ts";

export interface Check {
  name: string;
  /** Throws if the check fails. What it returns is printed beside the name. */
  run(): Promise<string | void>;
}

/** A check cannot run on this machine. */
export class Unavailable extends Error {}

/** The calls on each edge, under keys such as `web > cart`. */
export function callsByName({ nodes, edges }: ServiceMap): Record<string, number> {
  const names = new Map(nodes.map(({ id, name }) => [id, name]));
  const calls: Record<string, number> = {};
  for (const edge of edges) {
    const key = `${names.get(edge.source)} > ${names.get(edge.target)}`;
    calls[key] = (calls[key] ?? 0) + edge.calls;
  }
  return calls;
}
