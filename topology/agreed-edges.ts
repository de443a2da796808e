// Reads a saved map, which people also edit by hand.
import { InputError } from "../ingest/input-error.ts";

/** Only each edge's `source` and `target` matter, so a map may be trimmed down to those. */
export function parseAgreedEdges(bytes: Uint8Array): { source: string; target: string }[] {
  let map: { edges?: unknown } | null;
  try {
    map = JSON.parse(new TextDecoder(encodingOf(bytes)).decode(bytes));
  } catch (error) {
    throw new InputError(`not valid JSON: ${(error as Error).message}`);
  }
  if (!Array.isArray(map?.edges)) {
    throw new InputError('not a map: expected an object with "edges", as `spanscape graph` prints');
  }
  return map.edges.map((edge, index) => {
    for (const end of ["source", "target"]) {
      if (typeof edge?.[end] === "string") continue;
      throw new InputError(`edge ${index + 1} needs a node id as its "${end}"`);
    }
    return { source: edge.source, target: edge.target };
  });
}

/** PowerShell's `>` writes UTF-16. JSON starts with an ASCII character, which shows the order. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return "utf-16le";
  return first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
}
