// Builds the tree. A range of points is cut across its longest side: by count, at a multiple of a
// leaf, or else at a wide gap in its middle. A leaf that spanned a gap would be near everything.
import {
  CELL_FIRST_POINT, CELL_FIRST_SLOT, CELL_NODE, CELL_POINTS, CELL_SLOTS, cellOfTask, LEAF_POINTS,
  NODE_BYTES,
} from "./tree";
import { vectorAt } from "./vectors";

/** The points of a full node of leaves. */
const BLOCK_POINTS: i32 = 4 * LEAF_POINTS;
/** Cuts at gaps may be lopsided, so they stop at this depth, which bounds the tree's. */
const DEEPEST_GAP: i32 = 12;

@inline function leavesFor(points: i32): i32 {
  return (points + LEAF_POINTS - 1) / LEAF_POINTS;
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

@inline function laneAt(vector: v128, offset: usize): f32 {
  if (offset == 0) return f32x4.extract_lane(vector, 0);
  return offset == 4 ? f32x4.extract_lane(vector, 1) : f32x4.extract_lane(vector, 2);
}

@inline function isEmptyAround(from: usize, to: usize, offset: usize, middle: f32, reach: f32): bool {
  for (let at = from; at < to; at += 16) if (abs(load<f32>(at + offset) - middle) < reach) return false;
  return true;
}

/** Orders `count` points into two parts, and returns the size of the first. */
function cut(from: usize, count: i32, mayUseGap: bool): i32 {
  let to = from + (<usize>count << 4), lows = v128.load(from), highs = lows;
  for (let at = from + 16; at < to; at += 16) {
    lows = f32x4.pmin(lows, v128.load(at));
    highs = f32x4.pmax(highs, v128.load(at));
  }
  const sides = f32x4.sub(highs, lows);
  let axis: usize = laneAt(sides, 4) > laneAt(sides, 0) ? 4 : 0;
  if (laneAt(sides, 8) > laneAt(sides, axis)) axis = 8;
  let low = laneAt(lows, axis), high = laneAt(highs, axis);

  // A gap must be wider than the spacing that so many even points would have anyway.
  const middle = (low + high) / 2, reach = (high - low) * 0.7 / sqrt(<f32>count);
  if (mayUseGap && middle > low && middle < high && isEmptyAround(from, to, axis, middle, reach)) {
    return <i32>((partition(from, to, axis, middle) - from) >> 4);
  }

  const unit = count > BLOCK_POINTS ? BLOCK_POINTS : LEAF_POINTS;
  const size = unit * ((count + 2 * unit - 1) / (2 * unit)), wanted = from + (<usize>size << 4);
  // A search by interpolation. Ties may leave it unfinished, which costs speed but no accuracy.
  for (let round = 0; round < 40; round++) {
    const share = <f32>(wanted - from) / <f32>(to - from);
    const pivot = low + (high - low) * (share * 0.8 + 0.1);
    if (!(pivot > low && pivot < high)) break;
    const split = partition(from, to, axis, pivot);
    if (split == wanted) break;
    if (split < wanted) {
      from = split;
      low = pivot;
    } else {
      to = split;
      high = pivot;
    }
  }
  return size;
}

@inline function setRange(cell: usize, firstPoint: i32, points: i32, firstSlot: i32, slots: i32): void {
  store<i32>(cell, firstPoint, CELL_FIRST_POINT);
  store<i32>(cell, points, CELL_POINTS);
  store<i32>(cell, firstSlot, CELL_FIRST_SLOT);
  store<i32>(cell, slots, CELL_SLOTS);
}

/** The slots for the first `size` of `count` points: those they need, and a share of the spare. */
@inline function slotsFor(size: i32, count: i32, slots: i32): i32 {
  const spare = slots - leavesFor(size) - leavesFor(count - size);
  return leavesFor(size) + <i32>(<f64>spare * size / count + 0.5);
}

/** Makes one or two cells of a range, from `cell` on, and returns the next free one. */
function fill(
  cell: usize, points: usize, first: i32, count: i32, firstSlot: i32, slots: i32,
  most: i32, mayUseGap: bool,
): usize {
  if (count <= most) {
    setRange(cell, first, count, firstSlot, slots);
    return cell + 4;
  }
  const size = cut(points + (<usize>first << 4), count, mayUseGap && slots > leavesFor(count));
  const taken = slotsFor(size, count, slots);
  setRange(cell, first, size, firstSlot, taken);
  setRange(cell + 4, first + size, count - size, firstSlot + taken, slots - taken);
  return cell + 8;
}

function sortCell(cell: usize, crown: usize, points: usize, depth: i32, wholly: bool): void {
  const first = load<i32>(cell, CELL_FIRST_POINT), count = load<i32>(cell, CELL_POINTS);
  if (count <= LEAF_POINTS) return;
  const firstSlot = load<i32>(cell, CELL_FIRST_SLOT), slots = load<i32>(cell, CELL_SLOTS);
  const mayUseGap = wholly && depth < DEEPEST_GAP;
  const size = cut(points + (<usize>first << 4), count, mayUseGap && slots > leavesFor(count));
  const taken = slotsFor(size, count, slots);
  // No two cuts fall at the same slot, so that one is free for the node.
  const node = crown + <usize>(firstSlot + taken) * NODE_BYTES;
  memory.fill(node, 0, NODE_BYTES);
  store<usize>(cell, node, CELL_NODE);
  const most = count > BLOCK_POINTS ? BLOCK_POINTS : LEAF_POINTS;
  let end = fill(node, points, first, size, firstSlot, taken, most, mayUseGap);
  end = fill(end, points, first + size, count - size, firstSlot + taken, slots - taken, most, mayUseGap);
  for (let child = node; wholly && child < end; child += 4) sortCell(child, crown, points, depth + 1, true);
}

/**
 * Sorts the points of one cell at `depth` among its children, or `wholly` down to the leaves. Cells
 * that are not sorted wholly are cut by count, so they have four children and tasks stay even.
 */
export function sortPoints(
  task: i32, thread: i32, crown: usize, depth: i32, wholly: bool,
  points: usize, count: i32, slots: i32, positions: usize,
): void {
  if (depth == 0) {
    for (let at = points, end = points + (<usize>count << 4); at < end; at += 16) {
      const vertex = load<f32>(at, 12);
      v128.store(at, f32x4.replace_lane(vectorAt(positions, <i32>vertex), 3, vertex));
    }
    memory.fill(crown, 0, NODE_BYTES);
    setRange(crown, 0, count, 0, slots);
  }
  sortCell(cellOfTask(crown, task, depth), crown, points, depth, wholly);
}
