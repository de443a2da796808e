import { formatMap, FORMATS } from "../../topology/formats/mod.ts";
import { assert, assertEquals, assertStringIncludes } from "../assert.ts";

const AWKWARD = [
  'say "hi"',
  "back\\slash\\N\\",
  "<b>&amp;</b>",
  "two\nlines",
  "two lines",
  "nul\0",
  "end",
  "a --> b; %% `c` [d] #35;",
  "=1+1",
  "支付 🧾",
];
const KINDS = ["service", "database", "queue", "external"];
const MAP = {
  nodes: AWKWARD.map((id, i) => ({ id, name: id, kind: KINDS[i % 4], entries: i % 2 })),
  edges: AWKWARD.map((source, i) => (
    { source, target: AWKWARD[i * 3 % 10], calls: 10, inferred: 10 * (i % 2), errors: i }
  )),
};
const SHOWN = AWKWARD.map((name) => name.replace(/[\n\0]/g, " "));

function hasGraphviz() {
  try {
    return new Deno.Command("dot", { args: ["-V"] }).outputSync().success;
  } catch {
    return false;
  }
}

Deno.test({
  name: "Graphviz reads every name back as it was (skipped without `dot`)",
  ignore: !hasGraphviz(),
  async fn() {
    const dot = new Deno.Command("dot", { args: ["-Tjson"], stdin: "piped", stdout: "piped" })
      .spawn();
    await new Response(formatMap(MAP, "dot")).body.pipeTo(dot.stdin);
    const { objects, edges } = JSON.parse(new TextDecoder().decode((await dot.output()).stdout));
    assertEquals(objects.map((node) => node._ldraw_.find(({ op }) => op === "T").text), SHOWN);
    assertEquals(
      edges.map(({ tail, head }) => [tail, head]),
      AWKWARD.map((_, i) => [i, i * 3 % 10]),
    );
  },
});

Deno.test("in Mermaid, a name is quoted text with nothing in it that could be syntax", () => {
  const lines = formatMap(MAP, "mermaid").split("\n").slice(1, 1 + AWKWARD.length);
  const labels = lines.map((line) => /^ {2}n\d+[[({]+"([^"]*)"[\])}]+$/.exec(line)[1]);
  for (const label of labels) assert(!/[#;<>&`%\\]/.test(label.replace(/#\d+;/g, "")), label);
  const decode = (label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
  assertEquals(labels.map(decode), SHOWN.map((name) => name.trim()));
});

Deno.test("in SVG, a name is text", () => {
  const svg = formatMap(MAP, "svg");
  assertStringIncludes(svg, ">&lt;b&gt;&amp;amp;&lt;/b&gt;</text>");
  assert(!/\0|NaN|Infinity|undefined/.test(svg));
  const tags = new Set(Array.from(svg.matchAll(/<(\w+)/g), ([, tag]) => tag));
  assertEquals([...tags].sort(), ["circle", "g", "path", "rect", "svg", "text", "title"]);
});

Deno.test("a CSV cell never becomes a formula", () => {
  const ids = ["=1+1", "+x", "-x", "@x", " =x", "\tx", "＝x", 'a,"b"', "x;=y", "plain"];
  const csv = formatMap({
    nodes: ids.map((id) => ({ id, name: id, kind: "service", entries: 0 })),
    edges: [{ source: "=1+1", target: "plain", calls: 2, inferred: 0, errors: 1, p50: 1.5 }],
  }, "csv");
  assertEquals(csv.split("\n"), [
    "source,target,calls,inferred,errors,p50,p95,p99",
    "'=1+1,plain,2,0,1,1.5,,",
    ...["'+x", "'-x", "'@x", "' =x", `"'\tx"`, "'＝x", '"a,""b"""', '"x;=y"']
      .map((cell) => `${cell},,,,,,,`),
    "",
  ]);
});

Deno.test("namesakes are told apart by what differs between them", () => {
  const nodes = ["prod", "test"].map((environment) => (
    { id: environment, name: "cart", kind: "service", namespace: "shop", environment, entries: 0 }
  ));
  assertStringIncludes(formatMap({ nodes, edges: [] }, "mermaid"), 'n1("cart (test)")');
});

Deno.test("in Mermaid, a name never looks like a style", () => {
  const nodes = [{ id: "a", name: "lifestyle:#1", kind: "service", entries: 0 }];
  assertStringIncludes(formatMap({ nodes, edges: [] }, "mermaid"), '"lifestyle#58;#35;1"');
});

Deno.test("every format takes an empty map", () => {
  for (const format of FORMATS) {
    const text = formatMap({ nodes: [], edges: [] }, format);
    assert(text.endsWith("\n") && !/NaN|Infinity/.test(text), format);
  }
});
