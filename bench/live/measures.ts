// Measures of a finished picture. They share no code with the layout that they judge.
import type { Call } from "./call-graphs.ts";

export type Picture = Map<string, readonly number[]>;

export function namesIn(calls: readonly Call[]): string[] {
  return [...new Set(calls.flat())];
}

export function pictureOf(
  layout: { position(id: string): number[] | undefined },
  names: readonly string[],
): Picture {
  return new Map(names.map((name) => [name, layout.position(name)!]));
}

/** Pairs of straight edges that cross and share no end. */
export function countCrossings(picture: Picture, calls: readonly Call[]): number {
  const lines = calls.map((call) => call.map((name) => picture.get(name)!));
  const side = (a: readonly number[], b: readonly number[], p: readonly number[]): number =>
    (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
  let crossings = 0;
  lines.forEach(([a, b], index) => {
    for (const [c, d] of lines.slice(0, index)) {
      if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) crossings++;
    }
  });
  return crossings;
}

/** The share of calls that advance along `direction`. */
export function forwardShare(picture: Picture, calls: readonly Call[], direction = [1, 0]): number {
  const advance = ([source, target]: Call): number =>
    direction.reduce(
      (sum, part, axis) => sum + part * (picture.get(target)![axis] - picture.get(source)![axis]),
      0,
    );
  return calls.filter((call) => advance(call) > 0).length / calls.length;
}

/** Pairs of nodes that overlap: each is 36 px wide, over a label of 7 px a character. */
export function countOverlaps(picture: Picture): number {
  const boxes = [...picture]
    .map(([name, [x, y]]) => ({ x, y, half: Math.max(0.36, 0.07 * Math.min(28, name.length)) / 2 }))
    .sort((a, b) => a.y - b.y);
  let overlaps = 0;
  boxes.forEach((box, index) => {
    for (let next = index + 1; boxes[next]?.y - box.y < 0.56; next++) {
      if (Math.abs(boxes[next].x - box.x) < box.half + boxes[next].half) overlaps++;
    }
  });
  return overlaps;
}

export function distanceBetween(a: readonly number[], b: readonly number[]): number {
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}

export function meanEdge(picture: Picture, calls: readonly Call[]): number {
  const lengths = calls.map(([from, to]) => distanceBetween(picture.get(from)!, picture.get(to)!));
  return lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
}

/** How far each node of `before` has moved. */
export function movesBetween(before: Picture, after: Picture): number[] {
  return [...before].map(([name, position]) => distanceBetween(position, after.get(name)!));
}

/** Where `dot -Grankdir=LR` puts the nodes. Throws `NotFound` without Graphviz. */
export async function dotPicture(calls: readonly Call[]): Promise<Picture> {
  const args = ["-Grankdir=LR", "-Tplain"];
  const dot = new Deno.Command("dot", { args, stdin: "piped", stdout: "piped" }).spawn();
  const source = `digraph {${calls.map(([from, to]) => `"${from}" -> "${to}";`).join("\n")}}`;
  const [{ stdout }] = await Promise.all([
    dot.output(),
    new Blob([source]).stream().pipeTo(dot.stdin),
  ]);
  const nodes = new TextDecoder().decode(stdout).matchAll(/^node "?([^"\s]+)"? (\S+) (\S+)/gm);
  return new Map(nodes.map(([, name, x, y]) => [name, [Number(x), Number(y)]]));
}
