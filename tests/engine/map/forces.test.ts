import { company, shuffled, treeLike } from "../../../bench/live/call-graphs.ts";
import {
  countOverlaps,
  distanceBetween,
  forwardShare,
  meanEdge,
  movesBetween,
  namesIn,
  pictureOf,
} from "../../../bench/live/measures.ts";
import { median } from "../../../bench/suite.ts";
import { placementFor } from "../../../engine/map/placement.ts";
import { ServiceMapLayout } from "../../../engine/map/service-map.ts";
import { assertEquals, assertGreater, assertLess, assertThrows } from "../../assert.ts";
import { boxOf, mapOf, rest } from "./maps.ts";

const FORCES = { placement: "forces" };

Deno.test("any option of the dynamics selects forces, unless the placement is given", () => {
  assertEquals(placementFor({ seed: 2, gravity: "off", threads: 1, levels: undefined }), "planned");
  for (const options of [{ levels: 1 }, { coupling: "feedback" }, { theta: 0 }, { dims: 3 }]) {
    assertEquals(placementFor(options), "forces");
  }
  assertEquals(placementFor({ levels: 1, placement: "planned" }), "planned");
  assertThrows(() => placementFor({ dims: 3, placement: "planned" }), RangeError, "flat");
  assertThrows(() => placementFor({ placement: "magic" }), RangeError, "got magic");
});

Deno.test("each option of the dynamics changes the picture, which keeps flow and room", () => {
  const graph = treeLike(40, 0.1, 1);
  const plain = rest(mapOf(graph, FORCES, 2));
  for (
    const options of [{ levels: 1 }, { coupling: "dilation" }, { integrator: "rk4" }, {
      repulsion: 8,
    }, { springConstant: 2 }]
  ) {
    const picture = rest(mapOf(graph, options, 2));
    assertGreater(Math.max(...movesBetween(plain, picture)), 0.1, JSON.stringify(options));
    assertGreater(forwardShare(picture, graph.calls), 0.9);
    assertEquals(countOverlaps(picture), 0);
  }
});

Deno.test("labels get room from the forces, before the map has come to rest", () => {
  const calls = Array.from({ length: 20 }, (_, index) => ["hub", `a-long-service-name-${index}`]);
  const map = mapOf({ calls }, FORCES);
  let moving;
  while (map.step()) moving = pictureOf(map, namesIn(calls));
  assertEquals(countOverlaps(moving), 0);
});

Deno.test("under forces, a new leaf leaves the median node almost still", () => {
  const { calls } = treeLike(60, 0.1, 3);
  for (const dims of [2, 3]) {
    const map = mapOf({ calls }, { ...FORCES, dims });
    for (const parent of shuffled(namesIn(calls), 1).slice(0, 6)) {
      const before = rest(map);
      map.addEdge(parent, `${parent}-leaf`);
      assertLess(median(movesBetween(before, rest(map))) / meanEdge(before, calls), 0.02);
    }
  }
});

Deno.test("under forces, a namespace draws together", () => {
  const { calls, groups } = company(5, 12, 1);
  const spread = (picture) =>
    [...Map.groupBy(groups.keys(), (name) => groups.get(name)).values()]
      .reduce((sum, names) => sum + boxOf(picture, names).width + boxOf(picture, names).height, 0);
  const [grouped, loose] = [{ calls, groups }, { calls }].map((graph) =>
    rest(mapOf(graph, FORCES))
  );
  assertLess(spread(grouped), 0.75 * spread(loose));
});

Deno.test("under forces, components neither mingle nor drift off", () => {
  const parts = [1, 2, 3, 4].map((part) =>
    treeLike(5 * part, 0, part).calls.map((call) => call.map((name) => `${part}${name}`))
  );
  const picture = rest(mapOf({ calls: parts.flat() }, FORCES));
  assertLess(boxOf(picture).screenHeight, 45);
  for (const [a, here] of picture) {
    for (const [b, there] of picture) {
      if (a[0] !== b[0]) assertGreater(distanceBetween(here, there), 1.5);
    }
  }
});

Deno.test("under forces, pins and anchors hold while the rest make way", () => {
  const { calls } = treeLike(40, 0.1, 5);
  const live = rest(mapOf({ calls: calls.slice(0, 25) }, FORCES));
  const replay = new ServiceMapLayout(FORCES);
  for (const [id, position] of live) replay.addVertex(id, { position, anchored: true });
  for (const call of calls) replay.addEdge(...call);
  const place = rest(replay).get(calls[30][1]);
  replay.pin(calls[35][1], place);
  const picture = rest(replay);
  assertEquals(Math.max(...movesBetween(live, picture)), 0);
  assertEquals(picture.get(calls[35][1]), place);
  assertEquals(countOverlaps(picture), 0);
});

Deno.test("positions taken in mid-motion give a proper picture after wake", () => {
  const { calls } = treeLike(40, 0, 1);
  for (const placement of ["planned", "forces"]) {
    const map = new ServiceMapLayout({ placement });
    shuffled(namesIn(calls), 1).forEach((id, at) => map.addVertex(id, { position: [at % 7, at] }));
    for (const call of calls) map.addEdge(...call);
    map.layout.sleep();
    map.wake();
    assertGreater(forwardShare(rest(map), calls), 0.9);
  }
});
