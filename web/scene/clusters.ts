// Decides when a big map folds into clusters, and keeps them steady. The engine regroups at every
// edit, so the clusters are cut anew only when the zoom passes a step or much of the map has
// changed. In between, a new node joins the nearest cluster.
import { GraphNode, isPlaced } from "../model/elements.ts";
import { byImportance, fold, type Folded } from "../model/fold.ts";
import type { Levels } from "../model/graph.ts";
import { PIXELS_PER_UNIT } from "./camera.ts";
import { nameClusters } from "./cluster-names.ts";
import { clamp } from "./easing.ts";
import { cutClusters } from "./cluster-cut.ts";

/** A map of more nodes than this is a big one. */
export const BIG_MAP = 250;
/** Clusters open once a node has so many square pixels to itself, within these zooms. */
const OPEN_AREA = 2600;
const OPEN_ZOOMS = [0.21, 0.38] as const;
/** Density is taken over squares of this side, in the layout's units. */
const DENSITY_SIDE = 10;
/** Each step of the zoom below that makes the clusters this much coarser. */
const STEP_RATIO = 1.7;
/** How far past a step the zoom must go, in steps, so that hovering about one flips nothing. */
const STEP_SLACK = 0.12;
const CELL_PIXELS = 118;
/** The share of nodes that must have come, gone or moved away before a new cut. */
const STALE_SHARE = 0.12;

export class Clusters {
  /** 0 while every node shows. */
  #step = 0;
  #cut: { step: number; hadLevels: boolean; places: Map<string, [number, number]> } | undefined;
  #clusters: GraphNode[] = [];
  #openZoom: number = OPEN_ZOOMS[0];

  get isActive(): boolean {
    return this.#step > 0;
  }

  /** A sparse map opens sooner than a dense one. Small changes of density are ignored. */
  measure({ nodes }: Folded): void {
    if (nodes.size <= BIG_MAP) return;
    const squares = new Set<number>();
    for (const { x, y } of nodes.values()) {
      squares.add(Math.floor(x / DENSITY_SIDE) * 65_536 + Math.floor(y / DENSITY_SIDE));
    }
    const density = nodes.size / squares.size / (DENSITY_SIDE * PIXELS_PER_UNIT) ** 2;
    const zoom = clamp(Math.sqrt(density * OPEN_AREA), ...OPEN_ZOOMS);
    if (Math.abs(zoom / this.#openZoom - 1) > 0.15) this.#openZoom = zoom;
  }

  /** Returns whether that changes the step. `nodeCount` is 0 where clusters are not wanted. */
  setZoom(zoom: number, nodeCount: number): boolean {
    const before = this.#step;
    const depth = Math.log(this.#openZoom / zoom) / Math.log(STEP_RATIO);
    const isWithinSlack = depth > before - 1 - STEP_SLACK && depth < before + STEP_SLACK;
    if (nodeCount <= BIG_MAP * (before > 0 ? 0.9 : 1)) this.#step = 0;
    else if (!isWithinSlack) this.#step = Math.max(0, Math.ceil(depth));
    return this.#step !== before;
  }

  isStale({ nodes }: Folded, levels: Levels): boolean {
    const cut = this.#cut;
    if (this.#step === 0) return false;
    if (cut?.step !== this.#step || (!cut.hadLevels && levels.parents.length > 0)) return true;
    const reach = this.#cell / 2;
    let steady = 0, placed = 0;
    for (const node of nodes.values()) {
      if (isPlaced(node)) placed++;
      const place = cut.places.get(node.id);
      if (place && Math.abs(node.x - place[0]) + Math.abs(node.y - place[1]) < reach) steady++;
    }
    return steady < Math.max(placed, cut.places.size) * (1 - STALE_SHARE);
  }

  apply(folded: Folded, levels: Levels): Folded {
    if (this.#step === 0) {
      this.#cut = undefined;
      this.#clusters = [];
      return fold(folded, []);
    }
    // A collapsed namespace is the viewer's own cluster, and stays.
    const nodes = [...folded.nodes.values()].filter((node) => isPlaced(node) && !node.group);
    if (this.isStale(folded, levels)) {
      const places = new Map<string, [number, number]>();
      for (const node of [...nodes, ...folded.groups]) places.set(node.id, [node.x, node.y]);
      this.#cut = { step: this.#step, hadLevels: levels.parents.length > 0, places };
      this.#clusters = cutClusters(nodes, levels, this.#cell).map(clusterOf);
      nameClusters(this.#clusters, nodes);
    } else this.#patch(nodes);
    for (const cluster of this.#clusters) {
      cluster.incoming.clear();
      cluster.outgoing.clear();
    }
    return fold(folded, this.#clusters.filter(({ members }) => members!.length > 1));
  }

  get #cell(): number {
    return CELL_PIXELS / (PIXELS_PER_UNIT * this.#openZoom / STEP_RATIO ** (this.#step - 0.5));
  }

  #patch(nodes: readonly GraphNode[]): void {
    const loose = new Set(nodes);
    for (const cluster of this.#clusters) {
      cluster.members = cluster.members!.filter((member) => loose.delete(member));
    }
    this.#clusters = this.#clusters.filter(({ members }) => members!.length > 0);
    for (const node of loose) {
      let nearest: GraphNode | undefined, least = this.#cell;
      for (const cluster of this.#clusters) {
        const { x, y } = isPlaced(cluster) ? cluster : cluster.members![0];
        const distance = Math.hypot(x - node.x, y - node.y);
        if (distance < least) [nearest, least] = [cluster, distance];
      }
      if (nearest) nearest.members!.push(node);
      else this.#clusters.push(clusterOf([node]));
    }
  }
}

/** A cluster goes by its most important member, so that it is the same one after a new cut. */
function clusterOf(members: GraphNode[]): GraphNode {
  const [leader] = members.sort(byImportance);
  const cluster = new GraphNode(`\u2063cluster:${leader.id}`, leader.name);
  cluster.group = "cluster";
  cluster.members = members;
  return cluster;
}
