import { parseEdgeList } from "./edge-list.ts";
import { type GraphFile, GraphFileError } from "./graph-file.ts";
import { MATRIX_MARKET_BANNER, parseMatrixMarket } from "./matrix-market.ts";
import { decodeText } from "./text.ts";

/** Formats that could pass for an edge list of nonsense. */
const OTHER_FORMATS: Record<string, RegExp> = {
  JSON: /^\s*(?:\{\s*["}]|\[\s*[[{"\]])/,
  XML: /^\s*<(?:\?xml|graphml|gexf|!doctype|html)/i,
  DOT: /^\s*(?:strict\s+)?(?:di)?graph\b[^\n{]*\s*\{/,
};

/** Reads an edge list or a Matrix Market file, told apart by content. Throws `GraphFileError`. */
export function readGraph(bytes: Uint8Array): GraphFile {
  const text = decodeText(bytes);
  const top = text.slice(0, 1000);
  if (MATRIX_MARKET_BANNER.test(top)) return parseMatrixMarket(text);
  for (const [format, pattern] of Object.entries(OTHER_FORMATS)) {
    if (!pattern.test(top)) continue;
    throw new GraphFileError(
      1,
      `this looks like ${format}; expected an edge list ("source target" a line) or Matrix Market`,
    );
  }
  return parseEdgeList(text);
}
