import type { MapEdge, MapNode } from "../../topology/map.ts";
import { edgeKey } from "../../topology/order.ts";
import type { Past } from "../past.ts";
import type { Change, Moment } from "./protocol.ts";
import { countIncoming, type LayoutFactory, lookOf, Stage } from "./stage.ts";

interface Picture {
  nodes: Map<string, MapNode>;
  edges: Map<string, MapEdge & { change?: Change }>;
}

/** The map at a moment. When two are compared, it also has what was removed between them. */
export async function pictureOf(moment: Moment, past: Past): Promise<Picture> {
  const atMs = moment.atMs ?? Infinity;
  const map = await past.mapAt(atMs);
  const picture: Picture = {
    nodes: new Map(map.nodes.map((node) => [node.id, node])),
    edges: new Map(map.edges.map((edge) => [edgeKey(edge), edge])),
  };
  if (moment.sinceMs === undefined) return picture;
  const diff = await past.diff(moment.sinceMs, atMs);
  for (const node of diff.nodes) {
    if (!picture.nodes.has(node.id)) picture.nodes.set(node.id, node);
  }
  for (const change of ["added", "removed", "changed"] as const) {
    for (const edge of diff[change]) {
      picture.edges.set(edgeKey(edge), { ...edge, change });
    }
  }
  return picture;
}

/** One viewer's own stage, which morphs from picture to picture near the live map's places. */
export class Replay {
  readonly stage: Stage;
  readonly #live: Stage;

  constructor(createLayout: LayoutFactory, live: Stage) {
    this.stage = new Stage(createLayout);
    this.#live = live;
  }

  show({ nodes, edges }: Picture): void {
    const { stage } = this;
    for (const { source, target } of [...stage.edges()]) {
      if (!edges.has(edgeKey({ source, target }))) stage.removeEdge(source, target);
    }
    for (const id of [...stage.nodeIds()]) {
      if (!nodes.has(id)) stage.removeNode(id);
    }
    const callsTo = new Map<string, number>();
    for (const edge of edges.values()) countIncoming(callsTo, edge);
    for (const node of nodes.values()) {
      const livePosition = this.#live.layout.position(node.id);
      const stored = node.position?.length === stage.layout.dims ? node.position : undefined;
      const look = lookOf(node, callsTo.get(node.id) ?? 0);
      stage.setNode({ ...look, pinned: this.#live.node(node.id)?.pinned }, {
        position: livePosition ?? stored,
        anchored: livePosition !== undefined,
      });
    }
    for (const edge of edges.values()) {
      stage.setEdge(edge.source, edge.target, { change: edge.change });
      stage.setFigures(edge);
    }
  }

  close(): Promise<void> {
    return this.stage.layout.close();
  }
}
