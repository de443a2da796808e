import { Model } from "../../../web/model/model.ts";
import { assertEquals } from "../../assert.ts";
import { startScriptedMap } from "../../support/scripted-map.ts";

Deno.test("a whole graph shows only together with its positions", async () => {
  Object.assign(globalThis, {
    requestAnimationFrame: (callback: () => void) => setTimeout(callback),
    cancelAnimationFrame: clearTimeout,
  });
  await using map = startScriptedMap({ nodes: [{ id: "cart", at: [3, 4] }] });
  const model = new Model(map.url);
  const firstSeen = new Promise((resolve) =>
    model.graph.loaded.subscribe((isLoaded) => {
      if (isLoaded) resolve([...model.graph.nodes.values()].map(({ x, y }) => [x, y]));
    })
  );
  model.connect();
  try {
    assertEquals(await firstSeen, [[3, 4]]);
  } finally {
    model.connection.close();
  }
});
