import * as fc from "fast-check";
import { assertEquals } from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import { assertNoOverlap, edge, node, SMALL, still } from "../../support/scene.ts";
import { messagesFor, startScriptedMap } from "../../support/scripted-map.ts";

const upTo = (max) => fc.integer({ min: 0, max });

/** Sizes on both sides of where clusters begin. Some nodes coincide, and some are not placed. */
const maps = fc.tuple(fc.constantFrom(0, 1, 7, 40, 320), upTo(20), upTo(3)).map(
  ([size, first, spread]) => {
    const ids = Array.from({ length: size }, (_, at) => first + at);
    const nodes = ids.map((id) =>
      node(`n${id}`, id % 13 === spread ? NaN : id % 19 * spread, Math.floor(id / 19) * spread, {
        namespace: id % 5 ? `team-${id % 4}` : undefined,
        kind: id % 5 ? "service" : "database",
      })
    );
    const edges = ids.map((id) =>
      edge(`n${id}`, `n${first + id * 7 % size}`, {
        rate: id,
        errorRate: id % 11 === spread ? 0.5 : 0,
      })
    );
    return { nodes, edges, levels: { parents: [ids.map((_, at) => at >> 2)], matched: [[0, 1]] } };
  },
);

const actions = fc.oneof(
  maps.map((
    map,
  ) => [
    "receive",
    messagesFor(map).map((message) =>
      message instanceof ArrayBuffer ? [...new Uint32Array(message)] : message
    ),
  ]),
  upTo(3).map((team) => ["collapse", `team-${team}`]),
  upTo(30).map((id) => ["selection", { id: `n${id}` }]),
  fc.option(upTo(30).map((id) => ({ id: `n${id}`, direction: "both", depth: 2 })), {
    nil: undefined,
    freq: 2,
  }).map((focus) => ["focus", focus]),
  fc.option(upTo(2), { nil: undefined }).map((level) => ["overlayLevel", level]),
  fc.constantFrom(0.2, 0.6, 3).map((factor) => ["zoom", factor]),
  upTo(30).map((id) => ["fly", `n${id}`]),
);

/** Plays each action for some frames, so that the next one interrupts it, and then lets all rest. */
function play(steps) {
  const { model, scene } = spanscape;
  const { picture } = scene;
  const faults = [];
  const check = (...values) => {
    if (values.some(Number.isNaN)) faults.push(new Error(`NaN in ${values}`).stack);
  };
  const painter = {
    region: (points) => check(...points),
    link: (link) => check(...Object.values(link)),
    stamp: (stamp) => check(...Object.values(stamp)),
    dot: check,
    glow: check,
    text: check,
  };
  const frame = () => [picture.advance(60), picture.paint(painter, 60)].includes(true);
  for (const [[name, value], frames] of steps) {
    if (name === "receive") {
      for (const message of value) {
        model.receive(Array.isArray(message) ? Uint32Array.from(message).buffer : message);
      }
    } else if (name === "collapse") model.toggleCollapsed(value);
    else if (name === "zoom") scene.zoomBy(value);
    else if (name === "fly") scene.flyTo(value);
    else model[name].value = value;
    for (let count = 0; count < frames; count++) frame();
  }
  let frames = 0;
  while (frame() && ++frames < 1000);
  if (frames === 1000) faults.push("It never came to rest");
  const shown = model.folded.value.nodes;
  for (const { node } of picture.stage.nodes) {
    if (node.group !== "cluster" && !shown.has(node.id)) faults.push(`${node.id} was left behind`);
  }
  return {
    faults: faults.slice(0, 1),
    labels: picture.labels.placed.map(({ view: _, ...box }) => box),
  };
}

testInBrowser(
  "any run of interrupted changes paints no NaN, and comes to rest",
  async (browser) => {
    await using script = startScriptedMap({ nodes: [node("n0", 0, 0)] });
    await using page = await browser.open(`${script.url}/?embed`, SMALL);
    await still(page);
    // The test paints for itself from here on.
    await page.evaluate(() => Object.defineProperty(document, "hidden", { value: true }));
    for (
      const steps of await fc.sample(
        fc.array(fc.tuple(actions, upTo(8)), { minLength: 6, maxLength: 10 }),
        { seed: 1, numRuns: 25 },
      )
    ) {
      const { faults, labels } = await page.evaluate(play, steps);
      assertEquals(faults, []);
      assertNoOverlap(labels);
    }
  },
);
