// The map as Jaeger's and Zipkin's dependency links, which know nodes by name alone.
import type { ServiceMap } from "../../topology/map.ts";

export interface DependencyLink {
  parent: string;
  child: string;
  callCount: number;
  errorCount?: number;
}

export interface JaegerDependencies {
  data: DependencyLink[];
  total: number;
  limit: number;
  offset: number;
  errors: null;
}

/** Edges between namesakes merge. Sampling weights make fractions, and both formats want none. */
function linksOf({ nodes, edges }: ServiceMap): Required<DependencyLink>[] {
  const names = new Map(nodes.map(({ id, name }) => [id, name]));
  const links = new Map<string, Required<DependencyLink>>();
  for (const { source, target, calls, errors } of edges) {
    if (calls === 0) continue;
    const [parent, child] = [names.get(source)!, names.get(target)!];
    const key = JSON.stringify([parent, child]);
    const link = links.get(key) ?? { parent, child, callCount: 0, errorCount: 0 };
    links.set(key, link);
    link.callCount += calls;
    link.errorCount += errors;
  }
  return [...links.values()].map((link) => ({
    ...link,
    callCount: Math.round(link.callCount),
    errorCount: Math.round(link.errorCount),
  }));
}

export function zipkinDependencies(map: ServiceMap): DependencyLink[] {
  return linksOf(map).map(({ errorCount, ...link }) => errorCount ? { ...link, errorCount } : link);
}

export function jaegerDependencies(map: ServiceMap, service?: string): JaegerDependencies {
  const data = linksOf(map)
    .filter(({ parent, child }) => !service || parent === service || child === service)
    .map(({ parent, child, callCount }) => ({ parent, child, callCount }));
  return { data, total: 0, limit: 0, offset: 0, errors: null };
}
