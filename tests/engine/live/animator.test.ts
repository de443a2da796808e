import { company, shuffled, treeLike } from "../../../bench/live/call-graphs.ts";
import { meanEdge } from "../../../bench/live/measures.ts";
import { Stage } from "../../../bench/live/stage.ts";
import { lattice } from "../../../demo/engine/shapes.ts";
import { FRAMES_A_SECOND } from "../../../engine/live/animator.ts";
import { assert, assertAlmostEquals, assertEquals, assertLess } from "../../assert.ts";

const MODES = [
  { serviceMap: true },
  { serviceMap: true, placement: "forces" },
  { serviceMap: true, dims: 3 },
  {},
  { coupling: "dilation" },
];

Deno.test("no node moves a quarter of an edge in a frame, through growth and a reset", () => {
  for (const options of MODES) {
    const stage = new Stage(options).grow(shuffled(treeLike(50, 0.1, 1).calls, 1));
    stage.rest();
    stage.animator.apply([["randomize"]]);
    stage.rest();
    assert(stage.largestMove > 0.05 && stage.largestMove <= 0.25, `${stage.largestMove}`);
  }
});

Deno.test("a new leaf is at rest within two seconds of frames", () => {
  const { calls } = treeLike(80, 0.05, 2);
  const stage = new Stage().add(calls);
  stage.rest();
  assertLess(stage.add([[calls[7][0], "leaf"]]).rest(), 2 * FRAMES_A_SECOND);
});

Deno.test("a layout restored from its positions does not move at all", () => {
  const { calls, groups } = company(4, 8, 1);
  for (const options of MODES) {
    const first = new Stage(options).add(calls, groups);
    first.rest();
    const second = new Stage(options);
    for (const [id, position] of first.picture) {
      second.slot(id, { position, group: groups.get(id) });
    }
    second.add(calls).rest();
    assertEquals(second.picture, first.picture);
    assertEquals(second.largestMove, 0);
  }
});

Deno.test("without the service map, an edge is about one unit long", () => {
  const stage = new Stage({ repulsion: 50 }).grow(lattice([8, 8]));
  stage.rest();
  assertAlmostEquals(meanEdge(stage.picture, stage.calls), 1, 0.3);
});

Deno.test("a reset that comes before the first rest does not freeze the scale", () => {
  const stage = new Stage({ levels: 1 }).add(lattice([14, 14]));
  stage.frame();
  stage.animator.apply([["randomize"]]);
  stage.rest();
  assertAlmostEquals(meanEdge(stage.picture, stage.calls), 1, 0.3);
});

Deno.test("the hierarchy is dense, and each matched pair shares a parent", () => {
  const stage = new Stage({}).grow(lattice([8, 8]));
  const { levelSizes } = stage.animator.nextFrame();
  const { parents, matched } = stage.animator.hierarchy();
  assert(parents.length >= 2);
  assertEquals(parents.map((level) => level.length), levelSizes.slice(0, -1));
  assertEquals(parents.map((level) => Math.max(...level) + 1), levelSizes.slice(1));
  matched.forEach((pairs, k) => {
    assert(pairs.length > 0);
    for (let at = 0; at < pairs.length; at += 2) {
      assertEquals(parents[k][pairs[at]], parents[k][pairs[at + 1]]);
    }
  });
});
