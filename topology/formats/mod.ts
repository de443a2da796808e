// The map as text. Nothing here uses a Deno API, since the page exports with it too.
import type { ServiceMap } from "../map.ts";
import { toCsv } from "./csv.ts";
import { toDot } from "./dot.ts";
import { toMermaid } from "./mermaid.ts";
import { toSvg } from "./svg.ts";

export const FORMATS = ["json", "dot", "mermaid", "csv", "svg"] as const;
export type Format = typeof FORMATS[number];

const WRITERS: Record<Format, { contentType: string; write(map: ServiceMap): string }> = {
  json: { contentType: "application/json", write: (map) => `${JSON.stringify(map, null, 2)}\n` },
  dot: { contentType: "text/vnd.graphviz; charset=utf-8", write: toDot },
  mermaid: { contentType: "text/plain; charset=utf-8", write: toMermaid },
  csv: { contentType: "text/csv; charset=utf-8", write: toCsv },
  svg: { contentType: "image/svg+xml; charset=utf-8", write: toSvg },
};

/** For `svg`, the nodes should have positions. */
export function formatMap(map: ServiceMap, format: Format): string {
  return WRITERS[format].write(map);
}

export function contentTypeOf(format: Format): string {
  return WRITERS[format].contentType;
}
