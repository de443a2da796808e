// Drafts the changed parts of a map afresh, and takes a draft only where it is worth the motion.
import type { LayoutOptions } from "../../options.ts";
import type { Random } from "../../random.ts";
import { Box } from "../box.ts";
import { draftColumns } from "./columns/draft.ts";
import { separate } from "../floor.ts";
import { draftByForces, draftIfFlat } from "./force-draft.ts";
import { cure, polish } from "./nudging/polish.ts";
import { judge } from "./nudging/spot-price.ts";
import {
  aroundHeld,
  extentOf,
  packTightly,
  placeByCalls,
  type Point,
  settleNear,
} from "./parts/arrange.ts";
import { communities } from "./parts/communities.ts";
import { components, namespaces } from "./parts/split.ts";
import { median, type Part, type Sheet, SMALL, type Work } from "./sheet.ts";

/** A larger map gives each namespace a tile of its own. */
export const MOST_UNTILED = 220;

// How much an edit counts as change.
export const REMOVAL = 0.25;
export const NEW_LEAF = 1;
/** Enough to try a draft. */
export const NOTABLE = 2;

/** A small map may be tidied once this many nodes have been fitted in one by one. */
const FITTED_BEFORE_TIDYING = 4;

const MOST_ATTEMPTS = 8;
/** The price, in crossings, of moving one node by one unit. */
const PER_MOVE = 0.04;

export class Review {
  /** The nodes whose part was drafted in earnest, whether or not the draft was taken. */
  readonly renewed = new Set<Sheet["nodes"][number]>();
  readonly #options: LayoutOptions;
  readonly #random: Random;
  readonly #size: number;
  readonly #effort: number;

  constructor(size: number, options: LayoutOptions, random: Random) {
    this.#options = options;
    this.#random = random;
    this.#size = size;
    this.#effort = Math.min(1, Math.max(0.05, 400 / size));
  }

  /** Improves the sheet in place, placing all its nodes. Returns whether any moved. */
  *improve(sheet: Sheet, need: Need = needOf(sheet)): Work<boolean> {
    if (need === "none") return false;
    const separated = components(sheet);
    if (separated.length > 1) return yield* this.#improveParts(sheet, separated, false, need);
    const named = sheet.size > MOST_UNTILED && namespaces(sheet);
    if (named) return yield* this.#improveParts(sheet, named, true, need);
    // Clusters are found afresh each time, so they are drafted all together or not at all.
    const found = sheet.isLarge && need !== "check" && sheet.flow &&
      !isArranged(sheet.nodes) && !looksLikeMesh(sheet) && communities(sheet);
    if (!found) return yield* this.#redraft(sheet, need);
    for (const part of found) yield* this.improve(part.sheet, "placing");
    return yield* this.#arrange(sheet, found, true, need);
  }

  *#improveParts(whole: Sheet, parts: Part[], areTiles: boolean, need: Need): Work<boolean> {
    let moved = false;
    for (const { sheet } of parts) moved = (yield* this.improve(sheet)) || moved;
    return (yield* this.#arrange(whole, parts, areTiles, need)) || moved;
  }

  *#redraft(sheet: Sheet, need: Need): Work<boolean> {
    const { isLarge } = sheet;
    if (need !== "placing" && (isArranged(sheet.nodes) || (isLarge && need === "check"))) {
      return false;
    }

    let draft = yield* this.#draft(sheet);
    const shift = shiftTowards(sheet, draft);
    draft.translate(shift.x, shift.y);
    if (sheet.nodes.some((node) => node.fixed)) {
      draft = pinnedLike(sheet, draft);
      if (!isLarge) yield* cure(draft, this.#effort, this.#random);
    }
    if (sheet.size > 1) separate(draft);

    const adopt = need === "placing" || isLarge || pays(draft, sheet, need);
    if (adopt) sheet.takePositions(draft);
    if (adopt || need !== "check") sheet.nodes.forEach((node) => this.renewed.add(node));
    return adopt;
  }

  /** The best of a few drafts, all of which ignore pins. Small maps can afford more. */
  *#draft(sheet: Sheet): Work<Sheet> {
    const loose = sheet.copy(sheet.nodes.map((node) => ({ ...node, fixed: false, pinned: false })));
    if (sheet.size === 1) {
      loose.x[0] = loose.y[0] = 0;
      return loose;
    }
    if (sheet.flow && looksLikeMesh(sheet)) {
      const flat = loose.copy();
      const isFlat = (yield* draftIfFlat(flat, this.#options)) &&
        (sheet.isLarge || judge(flat).crossings < sheet.size / 10);
      if (isFlat) return flat;
    }
    if (sheet.isLarge) {
      yield* draftByForces(loose, this.#options);
      return loose;
    }
    // Each edge beyond a tree makes a draft slower by far more than a node does.
    const workload = sheet.size + 3 * Math.max(0, sheet.edges.length - sheet.size);
    const attempts = Math.min(MOST_ATTEMPTS, sheet.size - 1, this.#effort * 260 / workload);
    const effort = this.#effort * Math.min(1, 400 / workload);
    let best = { draft: loose, price: Infinity };
    for (let attempt = 0; attempt < attempts; attempt++) {
      const draft = loose.copy();
      const seed = (this.#options.seed ?? 1) + attempt;
      if (sheet.flow) yield* draftColumns(draft, sheet.flow, effort, this.#random);
      else yield* draftByForces(draft, { ...this.#options, seed });
      yield* polish(draft, sheet.size > this.#size / 2, effort, this.#random);
      const { flaws, crossings, untidiness } = judge(draft);
      const motion = Math.min(1, PER_MOVE * distanceMoved(sheet, draft));
      const price = flaws + crossings + untidiness / 2 + motion;
      if (price < best.price) best = { draft, price };
      if (flaws === 0) break;
    }
    return best.draft;
  }

  *#arrange(whole: Sheet, parts: Part[], areTiles: boolean, need: Need): Work<boolean> {
    const held = parts.map(({ sheet }) => sheet.nodes.some((node) => node.fixed));
    const roomy = parts.map(({ sheet }) => padded(sheet, areTiles ? 1.2 : 1));
    const snug = parts.map(({ sheet }) => padded(sheet, 0.3));
    const isHeld = held.includes(true);
    const before = whole.copy();
    const packed = areTiles
      ? yield* placeByCalls(whole, parts, roomy, this.#options)
      : packTightly(roomy);
    const fresh = isHeld ? settleNear(snug, aroundHeld(packed, snug, held), held) : packed;
    const kept = need === "check" ? settleNear(snug, snug, held) : fresh;
    const height = (chosen: Point[]): number => extentOf(snug, chosen).screenHeight;
    const centres = height(kept) > 1.2 * height(fresh) ? fresh : kept;
    parts.forEach(({ sheet }, part) =>
      sheet.translate(centres[part].x - snug[part].x, centres[part].y - snug[part].y)
    );
    whole.merge(parts);
    // Parts that are held in place may lie on top of each other.
    if (isHeld) separate(whole);
    else {
      const shift = shiftTowards(before, whole);
      whole.translate(shift.x, shift.y);
    }
    return whole.x.some((x, node) =>
      !(Math.hypot(x - before.x[node], whole.y[node] - before.y[node]) < 1e-6)
    );
  }
}

/** `renew` takes any draft that is no worse; `check` only one that is clearly better. */
type Need = "none" | "check" | "renew" | "placing";

function needOf(sheet: Sheet): Need {
  if (sheet.x.some(Number.isNaN)) return "placing";
  const change = sheet.nodes.reduce((sum, node) => sum + node.change, 0);
  if (change === 0 || (change <= NEW_LEAF && sheet.size > SMALL)) return "none";
  // Edges that come and go among known nodes, as rare calls do all day, never add up to a renewal.
  const undrafted = sheet.nodes.filter((node) => node.undrafted).length;
  const isBurst = (sheet.isLarge ? change : Math.min(change, undrafted)) >=
    Math.max(4, sheet.size / 5);
  if (isBurst || change > sheet.size || undrafted > sheet.size / 2) return "renew";
  const isUntidy = sheet.size <= SMALL && undrafted >= FITTED_BEFORE_TIDYING;
  return change >= NOTABLE || isUntidy ? "check" : "none";
}

/** Someone who has arranged much of a map by hand wants no other draft. */
export function isArranged(nodes: Sheet["nodes"]): boolean {
  return nodes.filter((node) => node.fixed).length > nodes.length / 3;
}

/**
 * A call graph fans out from a few entries through hubs to many leaves. A mesh has neither hubs nor
 * leaves, and a large network such as a power grid has no hubs, and starts and ends all over.
 */
function looksLikeMesh({ size, edges, incident, source, target, isLarge }: Sheet): boolean {
  const meanDegree = 2 * edges.length / size;
  const busiest = incident.reduce((most, { length }) => Math.max(most, length), 0);
  const leaves = incident.filter(({ length }) => length < 2).length;
  if (size <= 2 * SMALL || meanDegree < 2) return false;
  if (leaves < size / 50) return busiest < 5 * meanDegree;
  const hasNoWay = [source, target].every((ends) => new Set(ends).size < 0.85 * size);
  return isLarge && hasNoWay && meanDegree > 2.3 && busiest < 10 * meanDegree;
}

function pays(draft: Sheet, current: Sheet, need: Need): boolean {
  const [next, now] = [judge(draft), judge(current)];
  if (next.crossings > 1.1 * now.crossings && next.flaws > 0.7 * now.flaws) return false;
  const isSmaller = draft.bounds().screenHeight < 0.75 * current.bounds().screenHeight;
  if (isSmaller && next.flaws <= 1.1 * now.flaws + 0.06 * draft.size) return true;
  if (need === "renew") return next.flaws <= 1.1 * now.flaws + 0.02 * draft.size + 0.3;
  if (next.crossings < 0.85 * now.crossings || next.flaws < 0.8 * now.flaws - 0.6) return true;
  const gain = now.flaws + now.untidiness - next.flaws - next.untidiness;
  return draft.size <= SMALL && gain > 0.3 + PER_MOVE * distanceMoved(current, draft);
}

function pinnedLike(current: Sheet, draft: Sheet): Sheet {
  const pinned = current.copy();
  current.nodes.forEach(({ fixed }, node) => {
    if (!fixed) [pinned.x[node], pinned.y[node]] = [draft.x[node], draft.y[node]];
  });
  return pinned;
}

function distanceMoved(current: Sheet, draft: Sheet): number {
  const { x, y } = shiftTowards(current, draft);
  const move = (node: number): number =>
    Math.hypot(draft.x[node] + x - current.x[node], draft.y[node] + y - current.y[node]) || 0;
  return current.indices().reduce((sum, node) => sum + move(node), 0);
}

/** The translation of `draft` that moves the typical node least, or centres a first draft. */
function shiftTowards(current: Sheet, draft: Sheet): Point {
  const placed = current.indices().filter((node) => current.isPlaced(node));
  if (placed.length === 0) return { x: -draft.bounds().x, y: -draft.bounds().y };
  return {
    x: median(placed.map((node) => current.x[node] - draft.x[node])),
    y: median(placed.map((node) => current.y[node] - draft.y[node])),
  };
}

/** A part's box with a margin that grows with it, so that large parts stay distinct from afar. */
function padded(sheet: Sheet, share: number): Box {
  const { x, y, width, height } = sheet.bounds();
  const margin = share * Math.min(1.2, 0.1 + 0.1 * Math.sqrt(sheet.size));
  return new Box().include(x, y, width / 2 + margin, height / 2 + margin);
}
