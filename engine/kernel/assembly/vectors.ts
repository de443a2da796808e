// A vertex's position, velocity or force is one v128: x, y, z and a fourth lane.

/** Vertices in one task of a job that goes through them in index order. */
export const CHUNK: i32 = 2048;
/** Bytes of partial sums that each task may write. They are added up in task order. */
export const SUMS_BYTES: i32 = 128;

@inline export function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline export function splat(x: f32): v128 { return f32x4.splat(x); }
@inline export function scale(a: v128, x: f32): v128 { return mul(a, splat(x)); }

@inline export function vectorAt(array: usize, i: i32): v128 {
  return v128.load(array + (<usize>i << 4));
}
@inline export function setVector(array: usize, i: i32, value: v128): void {
  v128.store(array + (<usize>i << 4), value);
}
@inline export function floatAt(array: usize, i: i32): f32 {
  return load<f32>(array + (<usize>i << 2));
}
@inline export function setFloat(array: usize, i: i32, value: f32): void {
  store<f32>(array + (<usize>i << 2), value);
}
@inline export function intAt(array: usize, i: i32): i32 {
  return load<i32>(array + (<usize>i << 2));
}

@inline export function allX(a: v128): v128 { return v128.shuffle<f32>(a, a, 0, 0, 0, 0); }
@inline export function allY(a: v128): v128 { return v128.shuffle<f32>(a, a, 1, 1, 1, 1); }
@inline export function allZ(a: v128): v128 { return v128.shuffle<f32>(a, a, 2, 2, 2, 2); }
@inline export function fourth(a: v128): f32 { return f32x4.extract_lane(a, 3); }
@inline export function spatial(a: v128): v128 { return v128.and(a, i32x4(-1, -1, -1, 0)); }

@inline export function laneSum(a: v128): f32 {
  const pairs = add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

@inline export function laneMax(a: v128): f32 {
  const pairs = f32x4.pmax(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, allY(pairs)), 0);
}

/** The lane sums of four vectors, as one vector. */
@inline export function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

@inline export function cross(a: v128, b: v128): v128 {
  const turned = sub(
    mul(a, v128.shuffle<f32>(b, b, 1, 2, 0, 3)),
    mul(b, v128.shuffle<f32>(a, a, 1, 2, 0, 3)),
  );
  return v128.shuffle<f32>(turned, turned, 1, 2, 0, 3);
}

/** The matrix with these columns, times `a`. */
@inline export function transform(x: v128, y: v128, z: v128, a: v128): v128 {
  return add(add(mul(x, allX(a)), mul(y, allY(a))), mul(z, allZ(a)));
}
