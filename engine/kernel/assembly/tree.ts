// The Barnes-Hut tree: a k-d tree with four cells to a node and eight points to a leaf, so that
// every SIMD lane has work. Sorting the points into it is the costly part, and is needed only now
// and then; refitting the cells to moved points keeps it correct in between.
import {
  add, floatAt, laneMax, laneSum, mul, splat, sub, SUMS_BYTES, vectorAt,
} from "./vectors";

// A node holds four lanes of each field. A cell is the address of its lane in the first field.
// The first node is the crown, whose only cell is the whole tree.
export const CELL_X: usize = 0;
export const CELL_Y: usize = 16;
export const CELL_Z: usize = 32;
export const CELL_CHARGE: usize = 48;
export const CELL_RADIUS: usize = 64;
/** The node of the cell's children, or 0 if it is a leaf. */
export const CELL_NODE: usize = 80;
/** 0 in an unused lane. */
export const CELL_POINTS: usize = 96;
/** Leaves and nodes are stored in numbered slots. A cell owns a range, and a leaf uses its first. */
export const CELL_FIRST_SLOT: usize = 112;
export const CELL_SLOTS: usize = 128;
export const CELL_FIRST_POINT: usize = 144;
export const NODE_BYTES: usize = 192;

// A leaf holds eight lanes of each field. Spare lanes repeat the last point, with no charge.
export const LEAF_X: usize = 0;
export const LEAF_Y: usize = 32;
export const LEAF_Z: usize = 64;
export const LEAF_CHARGE: usize = 96;
export const LEAF_BYTES: usize = 128;
export const LEAF_POINTS: i32 = 8;

/** Which child to take for `task`, with `depth` levels of the path to go after this one. */
@inline export function laneOnPath(task: i32, depth: i32): i32 {
  return (task >> (depth << 1)) & 3;
}

export function cellOfTask(crown: usize, task: i32, depth: i32): usize {
  let cell = crown;
  while (depth-- > 0) cell = load<usize>(cell, CELL_NODE) + (laneOnPath(task, depth) << 2);
  return cell;
}

/** A point is x, y, z and its vertex's index, as a float: raw bits would be a slow denormal. */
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
function refit(cell: usize, points: usize, positions: usize, charges: usize, leaves: usize): f32 {
  const node = load<usize>(cell, CELL_NODE);
  if (node) {
    let spread: f32 = 0;
    for (let child = node; child < node + 16 && load<i32>(child, CELL_POINTS); child += 4) {
      spread += refit(child, points, positions, charges, leaves);
    }
    fitNode(cell, node);
    return spread;
  }
  const leaf = leaves + <usize>load<i32>(cell, CELL_FIRST_SLOT) * LEAF_BYTES;
  const first = load<i32>(cell, CELL_FIRST_POINT), count = load<i32>(cell, CELL_POINTS);
  for (let lane = 0; lane < LEAF_POINTS; lane += 4) {
    const a = vertexOfPoint(points, first + min(lane, count - 1));
    const b = vertexOfPoint(points, first + min(lane + 1, count - 1));
    const c = vertexOfPoint(points, first + min(lane + 2, count - 1));
    const d = vertexOfPoint(points, first + min(lane + 3, count - 1));
    const pa = vectorAt(positions, a), pb = vectorAt(positions, b);
    const pc = vectorAt(positions, c), pd = vectorAt(positions, d);
    const ab = v128.shuffle<f32>(pa, pb, 0, 4, 1, 5), cd = v128.shuffle<f32>(pc, pd, 0, 4, 1, 5);
    const abZ = v128.shuffle<f32>(pa, pb, 2, 6, 3, 7), cdZ = v128.shuffle<f32>(pc, pd, 2, 6, 3, 7);
    const own = f32x4(floatAt(charges, a), floatAt(charges, b), floatAt(charges, c), floatAt(charges, d));
    const isUsed = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - lane));
    const half = leaf + (lane << 2);
    v128.store(half, v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), LEAF_X);
    v128.store(half, v128.shuffle<f32>(ab, cd, 2, 3, 6, 7), LEAF_Y);
    v128.store(half, v128.shuffle<f32>(abZ, cdZ, 0, 1, 4, 5), LEAF_Z);
    v128.store(half, v128.and(own, isUsed), LEAF_CHARGE);
  }
  fitLeaf(cell, leaf);
  return load<f32>(cell, CELL_RADIUS);
}

/** Copies the positions under one cell at `depth` into its leaves, and fits its cells to them. */
export function refitSubtree(
  task: i32, thread: i32, crown: usize, depth: i32,
  points: usize, positions: usize, charges: usize, leaves: usize, sums: usize,
): void {
  const spread = refit(cellOfTask(crown, task, depth), points, positions, charges, leaves);
  store<f32>(sums + task * SUMS_BYTES, spread);
}

/** Fits the cells above `depth`, once the subtrees at that depth are fitted. Returns the radius. */
export function refitTop(cell: usize, depth: i32): f32 {
  if (depth > 0) {
    const node = load<usize>(cell, CELL_NODE);
    for (let child = node; child < node + 16; child += 4) refitTop(child, depth - 1);
    fitNode(cell, node);
  }
  return load<f32>(cell, CELL_RADIUS);
}
