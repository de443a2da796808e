// Barnes-Hut repulsion, with the walk shared among neighbours. Going down the tree, each target
// cell takes the source cells that are far from all of it into a field and a gradient at its
// centre, and hands the others to its children. What is left at a leaf is summed pair by pair.
//
// Each point gets the field Σ q·g·d, where d points away from the source and g = 1/((ε + r)²·r),
// and in the fourth lane Σ q·g, which is about half the stiffness of that field.
import {
  CELL_CHARGE, CELL_FIRST_POINT, CELL_FIRST_SLOT, CELL_NODE, CELL_POINTS, CELL_RADIUS, CELL_X,
  CELL_Y, CELL_Z, laneOnPath, LEAF_BYTES, LEAF_CHARGE, LEAF_X, LEAF_Y, LEAF_Z, vertexOfPoint,
} from "./tree";
import {
  add, cross, fourth, laneSums, mul, scale, setVector, spatial, splat, sub,
  SUMS_BYTES, transform,
} from "./vectors";

/** One task's state, at the start of its thread's scratch space. */
@unmanaged class Walk {
  // Sums over the task's points, for cancelling the net force and torque of the tree's error.
  force: v128;
  torque: v128;
  /** Σ q·x, and Σ q in the fourth lane. */
  moment: v128;
  /** Σ q·(xx, yy, zz) and Σ q·(xy, yz, zx). */
  squares: v128;
  products: v128;
  /** Σ x·F, by axis. */
  virial: v128;
  task: i32;
  points: usize;
  leaves: usize;
  forces: usize;
  theta: f32;
  softening: f32;
  /** Kept here because V8 rebuilds a vector constant at each use, even in a loop. */
  leastSquare: f32;
}

const WALK_SUMS_BYTES: usize = 96;
/** Sums for the eight points of a leaf, laid out as a leaf is. */
const PAIR_SUMS: usize = 128;
/** Nodes that were opened and wait their turn: at most three for each level of the tree. */
const OPENED: usize = 256;
/** Lists of sources, one after another. An entry is a node, with a bit for each of its lanes. */
const LISTS: usize = 768;

@inline function usedLanes(node: usize): usize {
  return node | i32x4.bitmask(i32x4.gt_s(v128.load(node, CELL_POINTS), i32x4.splat(0)));
}

@inline function squaredLength(x: v128, y: v128, z: v128, is3d: bool): v128 {
  const flat = add(mul(x, x), mul(y, y));
  return is3d ? add(flat, mul(z, z)) : flat;
}

/** q·g for four pairs, and 0 for a point with itself. */
@inline function strength(charge: v128, squared: v128, softening: v128, least: v128): v128 {
  const r = f32x4.sqrt(squared), soft = add(r, softening);
  return v128.and(f32x4.div(charge, mul(mul(soft, soft), r)), f32x4.gt(squared, least));
}

/** Sums the listed leaves' points against four points of the target leaf. */
@inline function sumPairs(
  walk: Walk, targets: usize, sums: usize, from: usize, to: usize, is3d: bool,
): void {
  const zero = splat(0), softening = splat(walk.softening), least = splat(walk.leastSquare);
  const x = v128.load(targets, LEAF_X), y = v128.load(targets, LEAF_Y);
  const z = v128.load(targets, LEAF_Z), leaves = walk.leaves;
  let fx = zero, fy = zero, fz = zero, stiffness = zero;
  for (let at = from; at < to; at += 4) {
    const leaf = leaves + <usize>load<i32>(at) * LEAF_BYTES;
    let source = leaf;
    do {
      const dx = sub(x, v128.load32_splat(source, LEAF_X));
      const dy = sub(y, v128.load32_splat(source, LEAF_Y));
      const dz = is3d ? sub(z, v128.load32_splat(source, LEAF_Z)) : zero;
      const charge = v128.load32_splat(source, LEAF_CHARGE);
      const g = strength(charge, squaredLength(dx, dy, dz, is3d), softening, least);
      fx = add(fx, mul(g, dx));
      fy = add(fy, mul(g, dy));
      if (is3d) fz = add(fz, mul(g, dz));
      stiffness = add(stiffness, g);
      source += 4;
    } while (source < leaf + 32);
  }
  v128.store(sums, fx, LEAF_X);
  v128.store(sums, fy, LEAF_Y);
  v128.store(sums, fz, LEAF_Z);
  v128.store(sums, stiffness, LEAF_CHARGE);
}

/** One point of a leaf, with its charge in the fourth lane. */
@inline function pointAt(slot: usize): v128 {
  return f32x4(
    load<f32>(slot, LEAF_X), load<f32>(slot, LEAF_Y), load<f32>(slot, LEAF_Z),
    load<f32>(slot, LEAF_CHARGE),
  );
}

@inline function centreOf(cell: usize): v128 {
  return f32x4(load<f32>(cell, CELL_X), load<f32>(cell, CELL_Y), load<f32>(cell, CELL_Z), 0);
}

/** Adds the near leaves, listed by slot, to the far field, and writes the points' forces. */
@inline function finishLeaf(
  walk: Walk, cell: usize, from: usize, to: usize,
  field: v128, byX: v128, byY: v128, byZ: v128, is3d: bool,
): void {
  const slot = load<i32>(cell, CELL_FIRST_SLOT);
  const leaf = walk.leaves + <usize>slot * LEAF_BYTES, sums = changetype<usize>(walk) + PAIR_SUMS;
  for (let half: usize = 0; half < 32; half += 16) {
    sumPairs(walk, leaf + half, sums + half, from, to, is3d);
  }
  const centre = centreOf(cell), first = load<i32>(cell, CELL_FIRST_POINT);
  for (let i = 0, used = load<i32>(cell, CELL_POINTS); i < used; i++) {
    const point = pointAt(leaf + (i << 2)), position = spatial(point), charge = fourth(point);
    const far = add(field, transform(byX, byY, byZ, sub(position, centre)));
    const force = scale(add(far, pointAt(sums + (i << 2))), charge);
    setVector(walk.forces, vertexOfPoint(walk.points, first + i), force);
    const moment = scale(f32x4.replace_lane(position, 3, 1), charge);
    walk.force = add(walk.force, force);
    walk.torque = add(walk.torque, cross(position, force));
    walk.moment = add(walk.moment, moment);
    walk.squares = add(walk.squares, mul(moment, position));
    walk.products = add(walk.products, mul(moment, v128.shuffle<f32>(point, point, 1, 2, 0, 3)));
    walk.virial = add(walk.virial, mul(position, force));
  }
}

/**
 * Takes the sources listed in [from, to) to the target `cell`. `field` is what earlier sources
 * give at the cell's centre, and `byX`, `byY` and `byZ` are its derivatives. While `pathDepth` is
 * above 0, only the child on the way to the task's subtree is visited.
 */
@inline function visit(
  walk: Walk, cell: usize, from: usize, to: usize, pathDepth: i32,
  field: v128, byX: v128, byY: v128, byZ: v128, is3d: bool,
): void {
  const zero = splat(0), theta = splat(walk.theta), softening = splat(walk.softening);
  const radius = v128.load32_splat(cell, CELL_RADIUS), target = load<usize>(cell, CELL_NODE);
  const bottom = changetype<usize>(walk) + OPENED;
  let fx = zero, fy = zero, fz = zero, trace = zero;
  let xx = zero, xy = zero, yy = zero, xz = zero, yz = zero, zz = zero;
  let end = to, opened = bottom;
  while (from < to || opened > bottom) {
    let entry: usize;
    if (opened > bottom) entry = load<usize>(opened -= 4);
    else entry = load<usize>((from += 4) - 4);
    const node = entry & ~15;
    const dx = sub(v128.load32_splat(cell, CELL_X), v128.load(node, CELL_X));
    const dy = sub(v128.load32_splat(cell, CELL_Y), v128.load(node, CELL_Y));
    const dz = is3d ? sub(v128.load32_splat(cell, CELL_Z), v128.load(node, CELL_Z)) : zero;
    const r = f32x4.sqrt(squaredLength(dx, dy, dz, is3d)), radii = v128.load(node, CELL_RADIUS);
    const listed = i32x4.gt_s(v128.and(i32x4.splat(<i32>entry), i32x4(1, 2, 4, 8)), zero);
    const far = v128.and(listed, f32x4.lt(add(add(radius, radii), splat(1e-4)), mul(theta, r)));

    const soft = add(r, softening);
    const inverse = v128.and(f32x4.div(splat(1), mul(soft, r)), far);
    const overSoft = mul(inverse, r), overR = mul(inverse, soft);
    const g = mul(mul(v128.load(node, CELL_CHARGE), inverse), overSoft);
    const slope = mul(mul(g, overR), add(add(overSoft, overSoft), overR));
    const slopeX = mul(slope, dx), slopeY = mul(slope, dy);
    trace = add(trace, g);
    fx = add(fx, mul(g, dx));
    fy = add(fy, mul(g, dy));
    xx = add(xx, mul(slopeX, dx));
    xy = add(xy, mul(slopeX, dy));
    yy = add(yy, mul(slopeY, dy));
    if (is3d) {
      fz = add(fz, mul(g, dz));
      xz = add(xz, mul(slopeX, dz));
      yz = add(yz, mul(slopeY, dz));
      zz = add(zz, mul(mul(slope, dz), dz));
    }

    // Of two cells too close to each other, the larger is opened; a leaf opens all it can.
    const near = i32x4.bitmask(v128.andnot(listed, far));
    let toOpen = near & ~i32x4.bitmask(i32x4.eq(v128.load(node, CELL_NODE), zero));
    if (target) {
      toOpen &= i32x4.bitmask(f32x4.gt(radii, scale(radius, 0.5)));
      store<usize>(end, node | (near & ~toOpen));
      end += <usize>(near != toOpen) << 2;
    } else {
      const kept = near & ~toOpen;
      for (let lane = 0; lane < 4; lane++) {
        store<i32>(end, load<i32>(node + (lane << 2), CELL_FIRST_SLOT));
        end += ((kept >> lane) & 1) << 2;
      }
    }
    for (; toOpen; toOpen &= toOpen - 1) {
      store<usize>(opened, usedLanes(load<usize>(node + (ctz(toOpen) << 2), CELL_NODE)));
      opened += 4;
    }
  }

  const added = laneSums(fx, fy, fz, trace), diagonal = fourth(added);
  field = add(field, added);
  byX = add(byX, sub(f32x4(diagonal, 0, 0, 0), laneSums(xx, xy, xz, zero)));
  byY = add(byY, sub(f32x4(0, diagonal, 0, 0), laneSums(xy, yy, yz, zero)));
  if (is3d) byZ = add(byZ, sub(f32x4(0, 0, diagonal, 0), laneSums(xz, yz, zz, zero)));
  if (target) descend(walk, target, centreOf(cell), to, end, pathDepth, field, byX, byY, byZ, is3d);
  else finishLeaf(walk, cell, to, end, field, byX, byY, byZ, is3d);
}

function descend(
  walk: Walk, node: usize, centre: v128, from: usize, to: usize, pathDepth: i32,
  field: v128, byX: v128, byY: v128, byZ: v128, is3d: bool,
): void {
  for (let lane = 0; lane < 4; lane++) {
    const cell = node + (lane << 2);
    if (!load<i32>(cell, CELL_POINTS)) break;
    if (pathDepth > 0 && lane != laneOnPath(walk.task, pathDepth - 1)) continue;
    const shifted = add(field, transform(byX, byY, byZ, sub(centreOf(cell), centre)));
    if (is3d) visit3d(walk, cell, from, to, pathDepth - 1, shifted, byX, byY, byZ);
    else visit2d(walk, cell, from, to, pathDepth - 1, shifted, byX, byY, byZ);
  }
}

// One copy of the walk for each dimension, so that the plane pays nothing for z.
function visit2d(
  walk: Walk, cell: usize, from: usize, to: usize, pathDepth: i32,
  field: v128, byX: v128, byY: v128, byZ: v128,
): void {
  visit(walk, cell, from, to, pathDepth, field, byX, byY, byZ, false);
}

function visit3d(
  walk: Walk, cell: usize, from: usize, to: usize, pathDepth: i32,
  field: v128, byX: v128, byY: v128, byZ: v128,
): void {
  visit(walk, cell, from, to, pathDepth, field, byX, byY, byZ, true);
}

/** Writes the repulsion, for f0 = 1, on the points under one cell at `depth`. */
export function repel(
  task: i32, thread: i32, crown: usize, depth: i32, points: usize, leaves: usize,
  forces: usize, sums: usize, scratch: usize, scratchBytes: i32,
  dims: i32, theta: f32, softening: f32,
): void {
  const own = scratch + <usize>thread * scratchBytes, walk = changetype<Walk>(own);
  memory.fill(own, 0, WALK_SUMS_BYTES);
  walk.task = task;
  walk.points = points;
  walk.leaves = leaves;
  walk.forces = forces;
  walk.theta = theta;
  walk.softening = softening;
  walk.leastSquare = 1e-16;
  const list = own + LISTS, zero = splat(0);
  store<usize>(list, usedLanes(crown));
  descend(walk, crown, zero, list, list + 4, depth + 1, zero, zero, zero, zero, dims == 3);
  memory.copy(sums + task * SUMS_BYTES, own, WALK_SUMS_BYTES);
}
