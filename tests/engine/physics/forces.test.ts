import { Layout, STRIDE } from "../../../engine/mod.ts";
import { seededRandom } from "../../../engine/random.ts";
import { assertAlmostEquals, assertGreater, assertLess } from "../../assert.ts";
import { exactForces } from "../../support/exact-forces.ts";
import { lattice, randomTree, union } from "../../support/graphs.ts";
import { distance, layoutOf, pointsOf } from "../../support/layouts.ts";

/** The kernel's forces at `points`, as an extra force sees them. */
function kernelForces(graph, points, options) {
  let seen;
  const apply = ({ forces, dims }) =>
    seen = points.map((_, i) => [...forces.subarray(i * STRIDE, i * STRIDE + dims)]);
  const layout = new Layout({ ...options, cohesion: 0, threads: 1, forces: [{ apply }] });
  points.forEach((position, i) => layout.addVertex(`${i}`, { position }));
  for (const [a, b] of graph.edges) layout.addEdge(`${a}`, `${b}`);
  layout.step();
  return seen;
}

/** The root of the summed squared error over that of the summed squared force. */
function relativeError(graph, points, options) {
  const { forces } = exactForces(graph, points, options);
  const errors = kernelForces(graph, points, options).map((force, i) => distance(force, forces[i]));
  return Math.hypot(...errors) / Math.hypot(...forces.flat());
}

function cloud(size, dims, clumps = 1) {
  const random = seededRandom(size);
  const point = (side) => Array.from({ length: dims }, () => side * random());
  const corners = Array.from({ length: clumps }, () => point(clumps > 1 ? 1000 : 0));
  return Array.from(
    { length: size },
    (_, i) => point(30).map((value, axis) => Math.fround(value + corners[i % clumps][axis])),
  );
}

for (const dims of [2, 3] as const) {
  Deno.test(`small graphs get exact forces in ${dims}D, however the leaves are filled`, () => {
    const constants = { springConstant: 0.001, hardening: 0.01, repulsion: 3, softening: 0.2 };
    for (const size of [2, 7, 8, 9, 31, 33, 100, 129, 400]) {
      assertLess(relativeError(randomTree(size), cloud(size, dims), { dims, ...constants }), 1e-5);
    }
  });

  Deno.test(`the tree's repulsion is within 6% of exact sums in ${dims}D`, () => {
    const unlinked = { size: 2500, edges: [] };
    const settled = layoutOf(dims === 2 ? lattice(50, 50) : randomTree(2500), { dims });
    settled.settle();
    for (const points of [pointsOf(settled), cloud(2500, dims), cloud(2500, dims, 40)]) {
      assertLess(relativeError(unlinked, points, { dims }), 0.06);
    }
    assertLess(relativeError(unlinked, pointsOf(settled), { dims, theta: 0.3 }), 0.006);
    assertLess(relativeError(unlinked, pointsOf(settled), { dims, theta: 0 }), 1e-5);
  });

  Deno.test(`the tree's error neither pushes nor turns the whole in ${dims}D`, () => {
    const points = cloud(1000, dims), forces = kernelForces({ edges: [] }, points, { dims });
    const sum = (term) => forces.reduce((total, force, i) => total + term(force, points[i]), 0);
    const size = sum((force) => Math.hypot(...force));
    assertAlmostEquals(sum((force) => force[0]) / size, 0, 1e-5);
    assertAlmostEquals(sum((force, [x, y]) => x * force[1] - y * force[0]) / size, 0, 1e-4);
  });
}

Deno.test("gravity turns edges its way, in any direction", () => {
  for (const gravity of [[6, 0], [0, -6], [3, 3, -4]]) {
    const graph = randomTree(40),
      layout = layoutOf(graph, { gravity, dims: gravity.length as 2 | 3 });
    layout.settle();
    const points = pointsOf(layout);
    const height = (i) => gravity.reduce((sum, pull, axis) => sum + pull * points[i][axis], 0);
    assertGreater(graph.edges.filter(([a, b]) => height(b) > height(a)).length, 0.95 * 39);
  }
});

Deno.test("edges in both directions share one spring, and gravity leaves them alone", () => {
  const [both, plain] = [{ gravity: [5, 0] }, {}].map((options) => {
    const layout = new Layout(options);
    layout.addEdge("a", "b");
    if (options.gravity) layout.addEdge("b", "a");
    layout.settle();
    return distance(layout.position("a"), layout.position("b"));
  });
  assertAlmostEquals(both, plain, 0.01);
});

Deno.test("components stay near each other without overlapping, and drift off without cohesion", () => {
  const graph = union(lattice(8, 8), lattice(8, 8));
  const [held, loose] = [1, 0].map((cohesion) => {
    const layout = layoutOf(graph, { cohesion });
    layout.settle();
    const points = pointsOf(layout), others = points.slice(64);
    const gaps = points.slice(0, 64).flatMap((a) => others.map((b) => distance(a, b)));
    return Math.min(...gaps) / layout.meanEdgeLength;
  });
  assertGreater(held, 1);
  assertLess(held, 8);
  assertGreater(loose, 3 * held);
});
