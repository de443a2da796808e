import type { LayoutOptions } from "../../options.ts";
import { type Random, seededRandom } from "../../random.ts";
import { separate } from "../floor.ts";
import { halfWidthOf } from "../footprint.ts";
import { sketch } from "./force-draft.ts";
import { mend } from "./nudging/mend.ts";
import { degreeOf, type PlanNode, sheetOf } from "./plan-node.ts";
import { Renewal } from "./renewal.ts";
import { isArranged, NEW_LEAF, NOTABLE, REMOVAL, Review } from "./review.ts";
import { type Direction, Sheet, SMALL, type Work } from "./sheet.ts";
import type { VertexTraits } from "../traits.ts";

/** A review starts after this many steps without an edit, or else after `PATIENCE` steps. */
const QUIET_STEPS = 14;
const PATIENCE = 90;
const SLICES_A_STEP = 8;
/** With more new nodes than this, and a quarter of the map, drafting is quicker than mending. */
const BULK = 30;
const FEWEST_SKETCHED = 600;

/**
 * Where each node of a flat service map should be. An edit is fitted in at the next step, and
 * once edits pause a review, spread over many steps, looks for a better picture.
 */
export class Plan {
  readonly nodes = new Map<string, PlanNode>();
  readonly #flow: Direction | undefined;
  readonly #options: LayoutOptions;
  readonly #random: Random;
  readonly #touched = new Set<PlanNode>();
  /** Where nodes were before a drag pushed them aside. They go back when it has passed. */
  readonly #pushed = new Map<PlanNode, { x: number; y: number }>();
  readonly #dragged = new Set<PlanNode>();
  #edited = false;
  #pinsMoved = false;
  #quietSteps = 0;
  /** Steps since the first change that no review has seen. */
  #waitedSteps?: number;
  #review?: Work;
  /** Steps for which the review waits, so that a sketch reaches the screen first. */
  #headStart = 0;
  readonly #renewal = new Renewal();

  constructor(flow: Direction | undefined, options: LayoutOptions) {
    this.#flow = flow;
    this.#options = options;
    this.#random = seededRandom(options.seed ?? 1);
  }

  get busy(): boolean {
    return this.#edited || this.#pinsMoved || this.#waitedSteps !== undefined || !!this.#review;
  }

  add(id: string, { label = id, group, position, anchored }: VertexTraits): void {
    const node: PlanNode = {
      id,
      x: position?.[0] ?? NaN,
      y: position?.[1] ?? NaN,
      halfWidth: halfWidthOf(label),
      groupName: group || undefined,
      group: -1,
      anchored: Boolean(anchored && position),
      fixed: Boolean(anchored && position),
      pinned: false,
      undrafted: position === undefined,
      change: 0,
      targets: new Set(),
      sources: new Set(),
      restored: position !== undefined,
    };
    this.nodes.set(id, node);
    this.#note(node, position ? 0 : NOTABLE);
  }

  remove(node: PlanNode): void {
    for (const target of node.targets) this.unlink(node, target);
    for (const source of node.sources) this.unlink(source, node);
    this.nodes.delete(node.id);
    this.#touched.delete(node);
    // Its going may leave a gap between components.
    const survivor = this.nodes.values().next().value;
    if (survivor) this.#note(survivor, REMOVAL);
  }

  link(source: PlanNode, target: PlanNode): void {
    const isReply = target.targets.has(source);
    const leaves = [source, target].filter((node) => degreeOf(node) === 0 && !node.restored);
    source.targets.add(target);
    target.sources.add(source);
    this.#edited = true;
    if (isReply || (source.restored && target.restored)) return;
    if (leaves.length === 1) {
      const [leaf] = leaves;
      if (!leaf.fixed) leaf.x = leaf.y = NaN;
      leaf.change = NEW_LEAF;
      return;
    }
    for (const node of [source, target]) {
      this.#note(node, NOTABLE / 2);
      this.#touched.add(node);
    }
  }

  unlink(source: PlanNode, target: PlanNode): void {
    if (!source.targets.delete(target)) return;
    target.sources.delete(source);
    this.#note(source, REMOVAL);
    this.#note(target, REMOVAL);
  }

  pin(node: PlanNode, [x, y]: readonly number[]): void {
    const stays = Math.hypot(node.x - x, node.y - y) < 1e-4;
    Object.assign(node, { x, y, fixed: true, pinned: true });
    if (stays) return;
    this.#pushed.delete(node);
    this.#dragged.add(node);
    this.#pinsMoved = true;
  }

  unpin(node: PlanNode): void {
    if (!node.pinned) return;
    Object.assign(node, { fixed: node.anchored, pinned: false });
    this.#touched.add(node);
    this.#note(node, NOTABLE);
  }

  /** Has the whole map drafted afresh at the next review. */
  renew(): void {
    for (const node of this.nodes.values()) {
      node.undrafted = true;
      this.#note(node, NOTABLE);
    }
  }

  /** Does a bounded share of the work that is due. Returns whether any place may have changed. */
  step(): boolean {
    const changed = this.#edited || this.#pinsMoved;
    if (this.#edited) this.#fitEdits();
    else if (this.#pinsMoved) this.#makeWayForPins();
    this.#edited = this.#pinsMoved = false;
    this.#quietSteps = changed ? 0 : this.#quietSteps + 1;
    if (changed) this.#waitedSteps ??= 0;

    if (this.#headStart-- > 0) return changed;

    if (!this.#review && this.#waitedSteps !== undefined) {
      const overdue = ++this.#waitedSteps > PATIENCE && this.#dragged.size === 0;
      if (this.#quietSteps >= QUIET_STEPS || overdue) this.#review = this.#reviewAll();
    }
    for (let slice = 0; this.#review && slice < SLICES_A_STEP; slice++) {
      if (!this.#review.next().done) continue;
      this.#review = undefined;
      if (this.#waitedSteps !== undefined) this.#fitEdits();
      return true;
    }
    return changed;
  }

  /** Ends a review that is under way, which lets go of any engine that it drafts with. */
  dropReview(): void {
    this.#review?.return();
    this.#review = undefined;
  }

  #note(node: PlanNode, change: number): void {
    node.change += change;
    this.#edited = true;
  }

  #fitEdits(): void {
    const nodes = [...this.nodes.values()];
    const unplaced = nodes.filter((node) => Number.isNaN(node.x));
    const isBulk = unplaced.length > Math.max(BULK, nodes.length / 4) && !isArranged(nodes);
    if (isBulk || unplaced.length === nodes.length) {
      this.#draftBulk(nodes);
    } else {
      const sheet = sheetOf(nodes, this.#flow);
      const touched = nodes.flatMap((node, index) => this.#touched.has(node) ? [index] : []);
      const firstCrossing = mend(sheet, touched, this.#random);
      if (firstCrossing && unplaced.length > 0 && nodes.length <= SMALL) {
        this.#note(unplaced[0], NOTABLE);
      }
      this.#take(sheet, nodes);
    }
    for (const node of nodes) node.restored = false;
    this.#touched.clear();
    this.#pushed.clear();
  }

  /** Drafts at once if that is quick, and otherwise shows a sketch while the review runs. */
  #draftBulk(nodes: PlanNode[]): void {
    this.dropReview();
    const review = this.#reviewAll();
    do {
      if (review.next().done) return;
    } while (nodes.length < FEWEST_SKETCHED);
    this.#review = review;
    this.#headStart = 2;
    const sheet = sheetOf(nodes, this.#flow);
    const isMostlyNew = sheet.x.filter(Number.isNaN).length > 0.75 * sheet.size;
    if (isMostlyNew && !nodes.some((node) => node.fixed)) sketch(sheet, this.#options);
    else mend(sheet, [], this.#random);
    this.#take(sheet, nodes);
  }

  #makeWayForPins(): void {
    for (const [node, place] of this.#pushed) Object.assign(node, place);
    this.#pushed.clear();
    const nodes = [...this.nodes.values()];
    const sheet = new Sheet(nodes, [], this.#flow);
    sheet.x.set(nodes.map((node) => node.x));
    sheet.y.set(nodes.map((node) => node.y));
    separate(sheet);
    nodes.forEach((node, index) => {
      if (sheet.x[index] === node.x && sheet.y[index] === node.y) return;
      this.#pushed.set(node, { x: node.x, y: node.y });
    });
    this.#take(sheet, nodes);
  }

  *#reviewAll(): Work {
    const nodes = [...this.nodes.values()];
    const change = nodes.reduce((sum, node) => sum + node.change, 0);
    const edges = nodes.reduce((sum, node) => sum + node.targets.size, 0);
    if (this.#renewal.isDue(nodes.length, edges, change, this.#quietSteps >= QUIET_STEPS)) {
      for (const node of nodes) Object.assign(node, { undrafted: true, change: NOTABLE });
    }
    const sheet = sheetOf(nodes, this.#flow);
    const dropped = nodes.flatMap((node, index) => this.#dragged.has(node) ? [index] : []);
    this.#dragged.clear();
    this.#pushed.clear();
    this.#waitedSteps = undefined;
    for (const node of nodes) node.change = 0;
    if (nodes.length === 0) return;

    if (nodes.length >= FEWEST_SKETCHED) yield;
    const review = new Review(nodes.length, this.#options, this.#random);
    const moved = yield* review.improve(sheet);
    const followers = dropped.flatMap((node) => [node, ...sheet.neighbours(node)]);
    if (followers.length > 0) mend(sheet, followers, this.#random);
    nodes.forEach((node, index) => {
      if (review.renewed.has(sheet.nodes[index])) node.undrafted = false;
    });
    if (!moved && followers.length === 0) return;
    // Nodes that came during the review were placed on the old picture.
    for (const node of this.nodes.values()) {
      if (!node.fixed) node.x = node.y = NaN;
    }
    this.#take(sheet, nodes);
    this.#pushed.clear();
  }

  #take(sheet: Sheet, nodes: PlanNode[]): void {
    nodes.forEach((node, index) => {
      if (!node.pinned) [node.x, node.y] = [sheet.x[index], sheet.y[index]];
    });
  }
}
