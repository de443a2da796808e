import type { ServiceMap } from "../map.ts";

const TOTALS = ["calls", "inferred", "errors"] as const;
const RATES = ["rate", "errorRate"] as const;
const LATENCIES = ["p50", "p95", "p99"] as const;

/** A row for each edge, with node ids. A node without edges gets a row with no target. */
export function toCsv({ nodes, edges }: ServiceMap): string {
  const hasRates = edges.some((edge) => edge.rate !== undefined);
  const figures = [...TOTALS, ...(hasRates ? RATES : []), ...LATENCIES];
  const linked = new Set(edges.flatMap((edge) => [edge.source, edge.target]));
  const rows = [
    ["source", "target", ...figures],
    ...edges.map((edge) => [
      cell(edge.source),
      cell(edge.target),
      ...figures.map((figure) => edge[figure] ?? ""),
    ]),
    ...nodes.filter(({ id }) => !linked.has(id))
      .map(({ id }) => [cell(id), "", ...figures.map(() => "")]),
  ];
  return rows.map((row) => `${row.join(",")}\n`).join("");
}

function cell(text: string): string {
  // A spreadsheet would run these as formulas, some even after blanks or in full-width form.
  const inert = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
