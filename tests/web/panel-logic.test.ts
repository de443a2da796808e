import * as fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { DROP_REASONS } from "../../ingest/drop-reasons.ts";
import { adviceFor } from "../../web/insight/advice.ts";
import { DROP_ADVICE, REFUSAL_ADVICE } from "../../web/insight/remedies.ts";
import { search, searchIndex } from "../../web/insight/search.ts";
import { top } from "../../web/insight/top.ts";
import { GraphNode } from "../../web/model/elements.ts";
import { readAddress, writeAddress } from "../../web/state/address.ts";
import { sortedBy } from "../../web/table/sort.ts";
import { formatCount, formatLatency, formatRate, formatShare } from "../../web/text/figures.ts";
import { periodOf, zoomFor } from "../../web/timeline/period.ts";
import { seriesPaths } from "../../web/widgets/series-path.ts";
import { assert, assertEquals } from "../assert.ts";

const SEEDED = { seed: 1, numRuns: 200 };

Deno.test("any view survives the address, and foreign parameters stay", async () => {
  const name = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("a=&b", "%3A", "a+b=", "#"),
  );
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const record = (fields) => fc.record(fields, { noNullPrototype: true });
  const views = record({
    selection: maybe(fc.oneof(record({ id: name }), record({ source: name, target: name }))),
    focus: maybe(
      record({
        id: name,
        direction: fc.constantFrom("upstream", "downstream", "both"),
        depth: fc.constantFrom(1, 7, Infinity),
      }),
    ),
    filters: record({
      environments: fc.array(name),
      namespaces: fc.array(name),
      kinds: fc.subarray(["service", "database", "queue", "external"]),
      errorsOnly: fc.boolean(),
    }),
    collapsed: fc.array(name),
    moment: fc.constantFrom({}, { atMs: 1234 }, { sinceMs: 5 }, {
      atMs: 1.9e12 + 1,
      sinceMs: 1.9e12,
    }),
    overlayLevel: maybe(fc.nat(9)),
    clustering: fc.boolean(),
    table: fc.boolean(),
  });
  await fc.assert(
    fc.property(views, (view) => {
      const address = writeAddress(view, "?embed&node=old");
      assertEquals(readAddress(address), view);
      assert(/^\?embed(&|$)/.test(address));
    }),
    SEEDED,
  );
});

Deno.test("what an address gets wrong is left at its default", () => {
  assertEquals(readAddress("?at=soon&kind=cat&level=-1&source=a&view=3d"), readAddress(""));
  assertEquals(readAddress("?focus=a&direction=up&depth=0").focus, {
    id: "a",
    direction: "both",
    depth: Infinity,
  });
  assertEquals(readAddress("?at=1970-01-01T02:00:01+02:00&since=2000-01-01").moment, {
    atMs: 1000,
  });
});

Deno.test("search ranks whole names, starts, words, parts, initials and slips", () => {
  const names = [
    "discarded",
    "shopping-cart",
    "cart-api",
    "cart",
    "product-catalog",
    "Café",
    "結帳",
    "ad",
  ];
  const staged = Object.assign(new GraphNode("staged", "cart"), { environment: "staging" });
  const index = searchIndex([...names.map((name) => new GraphNode(name)), staged]);
  const ids = (text, count = 1) => search(index, text, count).map(({ node }) => node.id);
  assertEquals(ids("cart", 4), ["cart", "staged", "cart-api", "shopping-cart"]);
  const best = {
    CART: "cart",
    prodcat: "product-catalog",
    catlaog: "product-catalog",
    cafe: "Café",
    帳: "結帳",
    "cart staging": "staged",
    "shopping cart": "shopping-cart",
  };
  for (const [text, id] of Object.entries(best)) assertEquals(ids(text), [id], text);
  assertEquals([ids(" "), ids("xyzzy")], [[], []]);
});

Deno.test("every reason for a drop has advice, and an unknown one is still shown", () => {
  assertEquals(Object.keys(DROP_REASONS).filter((reason) => !DROP_ADVICE[reason]), []);
  const status = {
    spans: 1e6,
    dropped: { "missing-parent": 3, "novel": 2, "duplicate": 0 },
    refused: {},
    findings: [],
    layout: { restarts: 0 },
    history: { on: false },
  };
  assertEquals(adviceFor(status, 0).map(({ title, isHarmless }) => [title, isHarmless === true]), [
    ["History is off", false],
    ["Not used: novel", false],
    ["Spans whose parent never came", true],
  ]);
});

Deno.test("every reason for which the server refuses has advice", () => {
  const folder = new URL("../../server/", import.meta.url);
  const source = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(new URL(name, folder), "utf8")).join("");
  const named = /(?:refuse|refusals\.add|Refusal|forbid)\(\s*(?:c, )?"([a-z-]+)",/g;
  const reasons = new Set([...source.matchAll(named)].map((match) => match[1]));
  assert(reasons.has("overloaded") && reasons.has("unknown-host"));
  assertEquals([...reasons].filter((reason) => !REFUSAL_ADVICE[reason]), []);
});

Deno.test("top agrees with a full sort", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -3, max: 20 })),
      fc.integer({ min: 1, max: 6 }),
      (scores, count) => {
        const expected = scores.filter((score) => score > 0).sort((a, b) => b - a).slice(0, count);
        assertEquals(top([NaN, ...scores], count, (score) => score), expected);
      },
    ),
    SEEDED,
  );
});

Deno.test("the table puts missing values last either way, and counts within names", () => {
  const same = (value) => value;
  assertEquals(sortedBy([2, NaN, 9, 0], same), [0, 2, 9, NaN]);
  assertEquals(sortedBy([2, NaN, 9, 0], same, true), [9, 2, 0, NaN]);
  assertEquals(sortedBy(["b10", "", "B2", "a"], same), ["a", "B2", "b10", ""]);
});

Deno.test("figures are short, and never round trouble away", () => {
  assertEquals([0, 0.0002, 0.034, 0.4, 0.999, 1, NaN].map(formatShare), [
    "0%",
    "<0.1%",
    "3.4%",
    "40%",
    ">99%",
    "100%",
    "–",
  ]);
  assertEquals([0.25, 4.06, 999.7, 2500, 180_000].map(formatLatency), [
    "0.25 ms",
    "4.1 ms",
    "1 s",
    "2.5 s",
    "3 min",
  ]);
  assertEquals([0, 0.001, 12.4, 12_345].map(formatRate), ["0/s", "<0.01/s", "12/s", "12.3k/s"]);
  assertEquals([99_999, 2_500_000].map(formatCount), ["99,999", "2.5M"]);
});

Deno.test("a chart breaks where data is missing", () => {
  assertEquals(seriesPaths([10, null, 0, 5], 10).line, "M0 0L0.5 0H1M2 100L2.5 100L3.5 50H4");
});

Deno.test("the timeline always comes to hold the moments shown, and then stays", async () => {
  const nowMs = 1.9e12;
  const ago = fc.option(fc.nat(30 * 86_400_000).map((ms) => nowMs - ms), { nil: undefined });
  await fc.assert(
    fc.property(ago, ago, (atMs, sinceMs) => {
      fc.pre(!(sinceMs > atMs));
      const zoom = zoomFor({ atMs, sinceMs }, {}, nowMs, 0);
      const { fromMs, toMs } = periodOf(zoom, nowMs, 0);
      assert(fromMs <= (sinceMs ?? atMs ?? nowMs) && (atMs ?? nowMs) <= toMs);
      assert(zoomFor({ atMs, sinceMs }, zoom, nowMs, 0) === zoom);
    }),
    SEEDED,
  );
});
