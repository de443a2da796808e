// The Barnes-Hut tree: a k-d tree cut by count, with four children to a node and eight points to
// a leaf, so that every SIMD lane has work. Its shape depends on the number of points alone.
// Sorting the points into it is the costly part, and is needed only now and then; refitting the
// cells to moved points keeps it correct in between.
import {
  add, floatAt, intAt, laneMax, laneSum, mul, splat, sub, SUMS_BYTES, vectorAt,
} from "./vectors";

// A node holds four lanes of each field, one for each child.
export const CELL_X: usize = 0;
export const CELL_Y: usize = 16;
export const CELL_Z: usize = 32;
export const CELL_CHARGE: usize = 48;
export const CELL_RADIUS: usize = 64;
/** The child's node, or 0 if the child is a leaf. */
export const CELL_NODE: usize = 80;
export const CELL_FIRST_LEAF: usize = 96;
/** 0 in an unused lane. */
export const CELL_LEAVES: usize = 112;
const NODE_BYTES: usize = 128;

// A leaf holds eight lanes of each field. Spare lanes repeat the last point, with no charge.
export const LEAF_X: usize = 0;
export const LEAF_Y: usize = 32;
export const LEAF_Z: usize = 64;
export const LEAF_CHARGE: usize = 96;
export const LEAF_BYTES: usize = 128;
export const LEAF_POINTS: i32 = 8;

/** Writes the shape of a tree of `leaves` leaves at `node`, and returns where it ends. */
export function planTree(node: usize, firstLeaf: i32, leaves: i32): usize {
  memory.fill(node, 0, NODE_BYTES);
  // Leaves are dealt out in fours, which fills the lowest nodes.
  const unit = leaves > 4 ? 4 : 1;
  const units = (leaves + unit - 1) / unit;
  let end = node + NODE_BYTES;
  for (let lane = 0; lane < 4 && leaves > 0; lane++) {
    const share = min(leaves, unit * ((units + 3 - lane) >> 2));
    const cell = node + (lane << 2);
    store<i32>(cell, firstLeaf, CELL_FIRST_LEAF);
    store<i32>(cell, share, CELL_LEAVES);
    if (share > 1) {
      store<usize>(cell, end, CELL_NODE);
      end = planTree(end, firstLeaf, share);
    }
    firstLeaf += share;
    leaves -= share;
  }
  return end;
}

/** Which child to take for `task`, with `depth` levels of the path to go after this one. */
@inline export function laneOnPath(task: i32, depth: i32): i32 {
  return (task >> (depth << 1)) & 3;
}

function nodeOfTask(node: usize, task: i32, depth: i32): usize {
  while (depth-- > 0) node = load<usize>(node + (laneOnPath(task, depth) << 2), CELL_NODE);
  return node;
}

/** Moves the points whose coordinate lies below `pivot` to the front, without branching. */
@inline function partition(from: usize, to: usize, axisOffset: usize, pivot: f32): usize {
  let split = from;
  for (let at = from; at < to; at += 16) {
    const point = v128.load(at);
    const isBelow = load<f32>(at + axisOffset) < pivot;
    v128.store(at, v128.load(split));
    v128.store(split, point);
    split += <usize>isBelow << 4;
  }
  return split;
}

/** Orders the points so that those before `cut` lie lowest along the longest side of their box. */
function cutAt(from: usize, cut: usize, to: usize): void {
  if (cut >= to) return;
  let lows = v128.load(from), highs = lows;
  for (let at = from + 16; at < to; at += 16) {
    lows = f32x4.pmin(lows, v128.load(at));
    highs = f32x4.pmax(highs, v128.load(at));
  }
  let axisOffset: usize = 0;
  let low = f32x4.extract_lane(lows, 0), high = f32x4.extract_lane(highs, 0);
  if (f32x4.extract_lane(highs, 1) - f32x4.extract_lane(lows, 1) > high - low) {
    axisOffset = 4;
    low = f32x4.extract_lane(lows, 1);
    high = f32x4.extract_lane(highs, 1);
  }
  if (f32x4.extract_lane(highs, 2) - f32x4.extract_lane(lows, 2) > high - low) {
    axisOffset = 8;
    low = f32x4.extract_lane(lows, 2);
    high = f32x4.extract_lane(highs, 2);
  }
  // A search by interpolation. Ties may leave it unfinished, which costs speed but no accuracy.
  for (let round = 0; round < 40; round++) {
    const share = <f32>(cut - from) / <f32>(to - from);
    const pivot = low + (high - low) * (share * 0.8 + 0.1);
    if (!(pivot > low && pivot < high)) return;
    const split = partition(from, to, axisOffset, pivot);
    if (split == cut) return;
    if (split < cut) {
      from = split;
      low = pivot;
    } else {
      to = split;
      high = pivot;
    }
  }
}

@inline function endOfChild(node: usize, lane: i32, start: usize, end: usize): usize {
  const points = load<i32>(node + (lane << 2), CELL_LEAVES) * LEAF_POINTS;
  return min(end, start + (<usize>points << 4));
}

function sortNode(node: usize, points: usize, end: usize, wholly: bool): void {
  const start = points + (<usize>(load<i32>(node, CELL_FIRST_LEAF) * LEAF_POINTS) << 4);
  const first = endOfChild(node, 0, start, end);
  const second = endOfChild(node, 1, first, end);
  const third = endOfChild(node, 2, second, end);
  const last = endOfChild(node, 3, third, end);
  cutAt(start, second, last);
  cutAt(start, first, second);
  cutAt(second, third, last);
  for (let lane = 0; wholly && lane < 4; lane++) {
    const child = load<usize>(node + (lane << 2), CELL_NODE);
    if (child) sortNode(child, points, end, true);
  }
}

/**
 * Sorts the points of one node at `depth` among its children, or `wholly` down to the leaves.
 * A point is x, y, z and its vertex's index, which is stored as a float: as raw bits it would be
 * a denormal, and slow to compare.
 */
export function sortPoints(
  task: i32, thread: i32, root: usize, depth: i32, wholly: bool,
  points: usize, count: i32, positions: usize,
): void {
  const end = points + (<usize>count << 4);
  for (let at = points; depth == 0 && at < end; at += 16) {
    const vertex = load<f32>(at, 12);
    v128.store(at, f32x4.replace_lane(vectorAt(positions, <i32>vertex), 3, vertex));
  }
  sortNode(nodeOfTask(root, task, depth), points, end, wholly);
}

@inline export function vertexOfPoint(points: usize, point: i32): i32 {
  return <i32>load<f32>(points + (<usize>point << 4), 12);
}

@inline function distances(x: v128, y: v128, z: v128, cell: usize): v128 {
  const dx = sub(x, v128.load32_splat(cell, CELL_X));
  const dy = sub(y, v128.load32_splat(cell, CELL_Y));
  const dz = sub(z, v128.load32_splat(cell, CELL_Z));
  return f32x4.sqrt(add(add(mul(dx, dx), mul(dy, dy)), mul(dz, dz)));
}

@inline function setCentre(cell: usize, x: v128, y: v128, z: v128, charges: v128): void {
  const charge = laneSum(charges), inverse = <f32>1 / charge;
  store<f32>(cell, laneSum(x) * inverse, CELL_X);
  store<f32>(cell, laneSum(y) * inverse, CELL_Y);
  store<f32>(cell, laneSum(z) * inverse, CELL_Z);
  store<f32>(cell, charge, CELL_CHARGE);
}

@inline function fitLeaf(cell: usize, leaf: usize): void {
  const x0 = v128.load(leaf, LEAF_X), x1 = v128.load(leaf, LEAF_X + 16);
  const y0 = v128.load(leaf, LEAF_Y), y1 = v128.load(leaf, LEAF_Y + 16);
  const z0 = v128.load(leaf, LEAF_Z), z1 = v128.load(leaf, LEAF_Z + 16);
  const q0 = v128.load(leaf, LEAF_CHARGE), q1 = v128.load(leaf, LEAF_CHARGE + 16);
  setCentre(
    cell,
    add(mul(x0, q0), mul(x1, q1)), add(mul(y0, q0), mul(y1, q1)), add(mul(z0, q0), mul(z1, q1)),
    add(q0, q1),
  );
  const reach = f32x4.pmax(distances(x0, y0, z0, cell), distances(x1, y1, z1, cell));
  store<f32>(cell, laneMax(reach), CELL_RADIUS);
}

function fitNode(cell: usize, node: usize): void {
  const x = v128.load(node, CELL_X), y = v128.load(node, CELL_Y), z = v128.load(node, CELL_Z);
  const charges = v128.load(node, CELL_CHARGE);
  setCentre(cell, mul(x, charges), mul(y, charges), mul(z, charges), charges);
  const reach = add(distances(x, y, z, cell), v128.load(node, CELL_RADIUS));
  store<f32>(cell, laneMax(v128.and(reach, f32x4.gt(charges, splat(0)))), CELL_RADIUS);
}

/** Returns the sum of the leaves' radii, which grows as the sorting goes stale. */
function refit(node: usize, leaves: usize): f32 {
  let spread: f32 = 0;
  for (let cell = node; cell < node + 16 && load<i32>(cell, CELL_LEAVES); cell += 4) {
    const child = load<usize>(cell, CELL_NODE);
    if (child) {
      spread += refit(child, leaves);
      fitNode(cell, child);
    } else {
      fitLeaf(cell, leaves + <usize>load<i32>(cell, CELL_FIRST_LEAF) * LEAF_BYTES);
      spread += load<f32>(cell, CELL_RADIUS);
    }
  }
  return spread;
}

/** Copies the positions under one node at `depth` into its leaves, and fits its cells to them. */
export function refitSubtree(
  task: i32, thread: i32, root: usize, depth: i32,
  points: usize, count: i32, positions: usize, charges: usize, leaves: usize, sums: usize,
): void {
  const node = nodeOfTask(root, task, depth);
  const from = load<i32>(node, CELL_FIRST_LEAF) * LEAF_POINTS;
  let to = from;
  for (let lane = 0; lane < 4; lane++) to += intAt(node + CELL_LEAVES, lane) * LEAF_POINTS;
  for (let point = from; point < to; point++) {
    const vertex = vertexOfPoint(points, min(point, count - 1));
    const position = vectorAt(positions, vertex);
    const slot = leaves + <usize>(point >> 3) * LEAF_BYTES + ((point & 7) << 2);
    v128.store32_lane(slot, position, 0, LEAF_X);
    v128.store32_lane(slot, position, 1, LEAF_Y);
    v128.store32_lane(slot, position, 2, LEAF_Z);
    store<f32>(slot, point < count ? floatAt(charges, vertex) : 0, LEAF_CHARGE);
  }
  store<f32>(sums + task * SUMS_BYTES, refit(node, leaves));
}

/** Fits the cells of the top `depth` levels, once the subtrees below them are fitted. */
export function refitTop(node: usize, depth: i32): void {
  for (let cell = node; depth > 0 && cell < node + 16; cell += 4) {
    const child = load<usize>(cell, CELL_NODE);
    refitTop(child, depth - 1);
    fitNode(cell, child);
  }
}
