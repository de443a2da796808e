import { createLayoutWorker, LiveLayout } from "../../../engine/live/live-layout.ts";
import { assert, assertEquals, assertGreater, assertStringIncludes } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";

function start(options = { serviceMap: true }) {
  const seen = { frames: [], hierarchies: [], errors: [], workers: [] };
  const layout = new LiveLayout(options, {
    onFrame: (frame) => seen.frames.push(frame),
    onHierarchy: (hierarchy) => seen.hierarchies.push(hierarchy),
    onRestart: (error) => seen.errors.push(error),
  }, () => seen.workers[seen.workers.push(createLayoutWorker()) - 1]);
  const rest = () => eventually(() => assert(layout.resting));
  return { layout, ...seen, rest, [Symbol.asyncDispose]: () => layout.close() };
}

Deno.test("an edit ends the rest at once, and the last frame holds every position", async () => {
  await using live = start();
  const { layout, frames, hierarchies, workers } = live;
  assert(layout.resting);
  assertEquals(workers.length, 0);
  for (let index = 1; index < 12; index++) layout.addEdge(`s${index >> 1}`, `s${index}`);
  assert(!layout.resting);
  await live.rest();
  const slot = layout.slotOf("s5");
  assertEquals(
    [...frames.at(-1).positions.subarray(2 * slot, 2 * slot + 2)],
    layout.position("s5"),
  );
  assertGreater(layout.position("s5")[0], layout.position("s2")[0]);
  assertEquals(layout.levelSizes[0], 12);
  assertEquals(hierarchies.at(-1).parents[0].length, 12);
  layout.addEdge("s0", "s1");
  assert(layout.resting, "a repeated edge is no edit");
});

Deno.test("a reused slot never shows its last owner, and a free one shows nothing", async () => {
  await using live = start();
  const { layout, frames, workers } = live;
  const slot = layout.addVertex("old", { position: [50, 50] });
  const other = layout.addVertex("other", { position: [0, 0] });
  await live.rest();
  const stale = { type: "frame", frame: structuredClone(frames.at(-1)), batch: 1, resting: true };
  frames.length = 0;
  layout.removeVertex("old");
  assertEquals(layout.addVertex("new", { position: [5, 0] }), slot);
  layout.removeVertex("other");
  workers[0].onmessage({ data: stale });
  assert(!layout.resting);
  await live.rest();
  assert(frames.every(({ positions }) => positions[2 * slot] !== 50));
  assert(frames.every(({ positions }) => Number.isNaN(positions[2 * other])));
});

Deno.test("a worker that fails is replaced, with the same positions and pins", async () => {
  await using live = start();
  const { layout, errors, workers } = live;
  layout.addEdge("a", "b");
  layout.addEdge("a", "c");
  layout.pin("c", [3, 4]);
  await live.rest();
  const before = ["a", "b", "c"].map((id) => layout.position(id));
  workers[0].postMessage({ type: "edits", edits: null });
  await eventually(() => assertEquals(errors.length, 1));
  assertStringIncludes(errors[0].message, "The layout worker failed");
  await live.rest();
  assertEquals(workers.length, 2);
  assertEquals(["a", "b", "c"].map((id) => layout.position(id)), before);
  for (const id of ["d", "e", "f"]) layout.addEdge("c", id);
  await live.rest();
  assertEquals(layout.position("c"), [3, 4]);
  assertGreater(layout.position("f")[0], 3);
});

Deno.test("closing in mid-motion lets the process end by itself", async () => {
  const module = import.meta.resolve("../../../engine/live/live-layout.ts");
  const program = `
    import { LiveLayout } from "${module}";
    const layout = new LiveLayout({ threads: 2 }, {
      onFrame: () => layout.close().then(() => console.log("closed")),
      onHierarchy() {},
    });
    for (let i = 1; i < 6000; i++) layout.addEdge(String(i >> 1), String(i));`;
  const { stdout, code } = await new Deno.Command(Deno.execPath(), { args: ["eval", program] })
    .output();
  assertEquals([code, new TextDecoder().decode(stdout)], [0, "closed\n"]);
});
