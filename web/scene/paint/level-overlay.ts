// One level of the engine's hierarchy over the map: each coarse vertex at the centre of its nodes,
// its edges with the matched ones in bold, and the matched edges of the level below that made it.
import type { Graph, Levels } from "../../model/graph.ts";
import { approach, clamp, easeShare } from "../easing.ts";
import { Link, Stamp } from "../painter.ts";
import { mix } from "../palette.ts";
import type { Stage } from "../stage.ts";
import type { NodeView } from "../views.ts";
import type { Frame } from "./frame.ts";

const FADE_MS = 300;
const REGROUP_MS = 90;

interface Vertex {
  members: NodeView[];
  x: number;
  y: number;
  nearness: number;
  /** Where it was before its members changed, from where it is now. Eases to nothing. */
  offsetX: number;
  offsetY: number;
}

export class LevelOverlay {
  vertices: Vertex[] = [];
  edges: [Vertex, Vertex][] = [];
  matched: [Vertex, Vertex][] = [];
  contracted: [Vertex, Vertex][] = [];
  #level = 0;
  #isWanted = false;
  #presence = 0;

  gather(graph: Graph, stage: Stage, level: number | undefined): void {
    const levels = graph.levels.peek();
    this.#isWanted = level !== undefined && level <= levels.parents.length;
    if (level === undefined || !this.#isWanted) return;
    if (level !== this.#level) this.#presence = 0;
    this.#level = level;

    const byIndex = verticesAt(level, levels, stage);
    const vertexOf = new Map<string, Vertex>();
    for (const vertex of byIndex.values()) {
      for (const { node } of vertex.members) vertexOf.set(node.id, vertex);
    }
    const before = new Map(this.vertices.map((vertex) => [vertex.members[0], vertex]));
    this.vertices = [...byIndex.values()];
    for (const vertex of this.#presence > 0 ? this.vertices : []) {
      const old = before.get(vertex.members[0]);
      if (!old) continue;
      place(vertex, 0);
      vertex.offsetX = old.x - vertex.x;
      vertex.offsetY = old.y - vertex.y;
    }

    this.edges = [];
    const joined = new Map(this.vertices.map((vertex) => [vertex, new Set([vertex])]));
    for (const { source, target } of level > 0 ? graph.edges.values() : []) {
      const a = vertexOf.get(source.id), b = vertexOf.get(target.id);
      if (!a || !b || joined.get(a)!.has(b) || joined.get(b)!.has(a)) continue;
      joined.get(a)!.add(b);
      this.edges.push([a, b]);
    }
    const below = Math.max(0, level - 1);
    this.matched = level > 0 ? pairsOf(levels.matched[level], byIndex) : [];
    this.contracted = pairsOf(levels.matched[below], verticesAt(below, levels, stage));
  }

  /** Paints its lines, and returns whether it is still changing. */
  paintLinks({ painter, palette, elapsedMs, radius }: Frame): boolean {
    let isChanging = this.#presence !== Number(this.#isWanted);
    this.#presence = approach(this.#presence, Number(this.#isWanted), elapsedMs / FADE_MS);
    if (this.#presence === 0 && !this.#isWanted) {
      this.vertices =
        this.edges =
        this.matched =
        this.contracted =
          [];
    }
    for (const vertex of this.vertices) {
      place(vertex, easeShare(elapsedMs, REGROUP_MS));
      isChanging ||= Math.abs(vertex.offsetX) + Math.abs(vertex.offsetY) > 0.1;
    }
    for (const pair of this.contracted) for (const vertex of pair) place(vertex, 0);
    const link = new Link();
    const paintAll = (
      pairs: [Vertex, Vertex][],
      color: number,
      width: number,
      alpha: number,
    ): void => {
      link.color = color;
      link.width = width;
      for (const [a, b] of pairs) {
        link.startX = a.x;
        link.startY = a.y;
        link.endX = b.x;
        link.endY = b.y;
        link.alpha = alpha * this.#presence * (0.2 + 0.4 * (a.nearness + b.nearness));
        painter.link(link);
      }
    };
    paintAll(this.contracted, palette.matched, clamp(radius * 0.9, 2, 4.5), 0.95);
    paintAll(this.edges, palette.coarse, clamp(radius * 0.35, 1.1, 1.6), 0.7);
    paintAll(this.matched, palette.coarse, clamp(radius * 1.1, 3, 5), 1);
    return isChanging;
  }

  paintVertices({ painter, palette, radius }: Frame): void {
    const stamp = new Stamp();
    stamp.stroke = palette.background;
    stamp.strokeWidth = 1.2;
    stamp.alpha = this.#presence;
    for (const { x, y, nearness, members } of this.#level > 0 ? this.vertices : []) {
      stamp.x = x;
      stamp.y = y;
      stamp.radius = Math.min(13, Math.min(radius, 5) + 1.5 + 0.7 * Math.log2(members.length));
      stamp.fill = mix(palette.background, palette.coarse, 0.3 + 0.7 * nearness);
      painter.stamp(stamp);
    }
  }
}

function place(vertex: Vertex, share: number): void {
  // It stays where it was while it fades after its last member.
  if (vertex.members.every(({ index }) => index < 0)) return;
  vertex.x = vertex.offsetX *= 1 - share;
  vertex.y = vertex.offsetY *= 1 - share;
  vertex.nearness = 0;
  if (vertex.members.some(({ index }) => index < 0)) {
    vertex.members = vertex.members.filter(({ index }) => index >= 0);
  }
  for (const { screenX, screenY, nearness } of vertex.members) {
    vertex.x += screenX / vertex.members.length;
    vertex.y += screenY / vertex.members.length;
    vertex.nearness += nearness / vertex.members.length;
  }
}

function verticesAt(level: number, { nodes, parents }: Levels, stage: Stage): Map<number, Vertex> {
  const byIndex = new Map<number, Vertex>();
  nodes.forEach((node, index) => {
    const view = node && stage.nodeById.get(node.id);
    for (let below = 0; below < level; below++) index = parents[below][index] ?? -1;
    if (!view?.isPresent || index < 0) return;
    const vertex = byIndex.get(index) ??
      { members: [], x: 0, y: 0, nearness: 1, offsetX: 0, offsetY: 0 };
    vertex.members.push(view);
    byIndex.set(index, vertex);
  });
  return byIndex;
}

function pairsOf(ends: number[] | undefined, byIndex: Map<number, Vertex>): [Vertex, Vertex][] {
  const pairs: [Vertex, Vertex][] = [];
  for (let at = 0; ends && at < ends.length; at += 2) {
    const a = byIndex.get(ends[at]), b = byIndex.get(ends[at + 1]);
    if (a && b) pairs.push([a, b]);
  }
  return pairs;
}
