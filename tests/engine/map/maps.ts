import { pictureOf } from "../../../bench/live/measures.ts";
import { Box } from "../../../engine/map/box.ts";
import { ServiceMapLayout } from "../../../engine/map/service-map.ts";
import { assert, assertLess } from "../../assert.ts";

export function rest(map) {
  for (let steps = 0; map.step(); steps++) assertLess(steps, 3000, "never rests");
  assert(map.resting);
  return pictureOf(map, [...map.layout.ids()]);
}

export function mapOf({ calls, groups }, options = {}, stepsBetween = 0) {
  const map = new ServiceMapLayout({ threads: 1, ...options });
  for (const call of calls) {
    for (const id of call) map.addVertex(id, { group: groups?.get(id) });
    map.addEdge(...call);
    for (let step = 0; step < stepsBetween; step++) map.step();
  }
  return map;
}

export function boxOf(picture, names = [...picture.keys()]) {
  return names.reduce((box, name) => box.include(...picture.get(name)), new Box());
}

export const areApart = (a, b) =>
  a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top;
