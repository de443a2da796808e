// The map as the two data frames of Grafana's node graph panel.
import type { MapEdge, MapNode, NodeKind, ServiceMap } from "../../topology/map.ts";

type Cell = string | number | null;

interface Field {
  name: string;
  type: "string" | "number";
  config: { displayName?: string; unit?: string; color?: { mode: "fixed"; fixedColor: string } };
}

/** A data frame in Grafana's JSON form: the values go by column. */
export interface Frame {
  schema: {
    name: string;
    refId: string;
    meta: { preferredVisualisationType: "nodeGraph" };
    fields: Field[];
  };
  data: { values: Cell[][] };
}

type Column<Row> = Field & { read(row: Row): Cell | undefined };

/** The calls that tell a node's health: those it receives, or else those it makes. */
interface Load {
  rate: number;
  failedRate: number;
  worstP95?: number;
}

type NodeRow = MapNode & Load;

/** Grafana's circles are a little over twice as wide as the page's, which has 100 px a unit. */
const PIXELS_PER_UNIT = 220;
const ICONS: Record<NodeKind, string | undefined> = {
  service: undefined,
  database: "database",
  queue: "exchange-alt",
  external: "cloud",
};
/** Below this share of failures an edge is drawn as healthy. */
const NOTABLE_ERROR_RATE = 0.01;

function text<Row>(name: string, read: Column<Row>["read"], displayName?: string): Column<Row> {
  return { name, type: "string", config: { displayName }, read };
}

function figure<Row>(
  name: string,
  read: Column<Row>["read"],
  config: Field["config"] = {},
): Column<Row> {
  return { name, type: "number", config, read };
}

function failedShare({ rate, failedRate }: Load): number {
  return rate > 0 ? failedRate / rate : 0;
}

const RATE = { displayName: "Rate", unit: "reqps" };
const P95 = { displayName: "p95", unit: "ms" };

const NODE_COLUMNS: Column<NodeRow>[] = [
  text("id", (node) => node.id),
  text("title", (node) => node.name),
  text("subtitle", (node) => node.namespace ?? node.system ?? ""),
  figure("mainstat", (node) => node.rate, RATE),
  figure("secondarystat", (node) => node.worstP95, P95),
  figure("arc__success", (node) => 1 - failedShare(node), {
    displayName: "Succeeded",
    color: { mode: "fixed", fixedColor: "green" },
  }),
  figure("arc__failed", failedShare, {
    displayName: "Failed",
    color: { mode: "fixed", fixedColor: "red" },
  }),
  text("icon", (node) => ICONS[node.kind] ?? ""),
  text("detail__kind", (node) => node.kind, "Kind"),
  text("detail__environment", (node) => node.environment, "Environment"),
  text("detail__version", (node) => node.version, "Version"),
];

const POSITION_COLUMNS: Column<NodeRow>[] = ["fixedX", "fixedY"].map((name, axis) =>
  figure(name, (node) => Math.round(node.position![axis] * PIXELS_PER_UNIT))
);

const EDGE_COLUMNS: Column<MapEdge>[] = [
  text("id", (edge) => JSON.stringify([edge.source, edge.target])),
  text("source", (edge) => edge.source),
  text("target", (edge) => edge.target),
  figure("mainstat", (edge) => edge.rate, RATE),
  figure("secondarystat", (edge) => edge.p95, P95),
  figure("thickness", (edge) => Math.round(1 + Math.log10(1 + (edge.rate ?? 0)))),
  text("color", (edge) => (edge.errorRate ?? 0) >= NOTABLE_ERROR_RATE ? "#e02f44" : "#999999"),
  text("strokeDasharray", (edge) => edge.calls > 0 && edge.inferred === edge.calls ? "4 4" : ""),
  figure("detail__calls", (edge) => edge.calls, { displayName: "Calls" }),
  figure("detail__errors", (edge) => edge.errors, { displayName: "Errors" }),
];

function loadsBy(end: "source" | "target", edges: MapEdge[]): Map<string, Load> {
  const loads = new Map<string, Load>();
  for (const { [end]: id, rate = 0, errorRate = 0, p95 } of edges) {
    const load = loads.get(id) ?? { rate: 0, failedRate: 0 };
    loads.set(id, load);
    load.rate += rate;
    load.failedRate += rate * errorRate;
    if (p95 !== undefined) load.worstP95 = Math.max(load.worstP95 ?? 0, p95);
  }
  return loads;
}

/** Grafana wants a position for every node or for none: the newest wait in a row below the map. */
function placeStragglers(rows: NodeRow[]): void {
  const bottom = rows.reduce((y, { position }) => Math.max(y, position?.[1] ?? y), -Infinity);
  let column = 0;
  for (const row of rows) row.position ??= [column++, bottom + 1];
}

function frame<Row>(name: string, columns: Column<Row>[], rows: Row[]): Frame {
  return {
    schema: {
      name,
      refId: name,
      meta: { preferredVisualisationType: "nodeGraph" },
      fields: columns.map(({ name, type, config }) => ({ name, type, config })),
    },
    data: { values: columns.map(({ read }) => rows.map((row) => read(row) ?? null)) },
  };
}

export function nodesFrame({ nodes, edges }: ServiceMap): Frame {
  const [received, made] = [loadsBy("target", edges), loadsBy("source", edges)];
  const rows = nodes.map((node) => ({
    ...node,
    ...received.get(node.id) ?? made.get(node.id) ?? { rate: 0, failedRate: 0 },
  }));
  if (!rows.some((row) => row.position)) return frame("nodes", NODE_COLUMNS, rows);
  placeStragglers(rows);
  return frame("nodes", [...NODE_COLUMNS, ...POSITION_COLUMNS], rows);
}

export function edgesFrame({ edges }: ServiceMap): Frame {
  return frame("edges", EDGE_COLUMNS, edges);
}

/** A frame as one object a row, for the Infinity data source, which takes colours from columns. */
export function rowsOf({ schema, data: { values } }: Frame): Record<string, Cell>[] {
  return values[0].map((_, index) => {
    const row: Record<string, Cell> = {};
    for (const [column, { name, config }] of schema.fields.entries()) {
      row[name] = values[column][index];
      if (config.color) row[`${name}_color`] = config.color.fixedColor;
    }
    return row;
  });
}
