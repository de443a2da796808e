import * as fc from "fast-check";
import { GraphFileError } from "../../../engine/formats/graph-file.ts";
import { readGraph } from "../../../engine/formats/read-graph.ts";
import { assert, assertEquals, assertThrows } from "../../assert.ts";

const utf8 = (text) => new TextEncoder().encode(text);
const utf16 = (text, littleEndian) => {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) {
    view.setUint16(2 * at, text.charCodeAt(at), littleEndian);
  }
  return new Uint8Array(view.buffer);
};
const read = (input) => readGraph(typeof input === "string" ? utf8(input) : input);

function edgesOf(input) {
  const { names, edges } = read(input);
  return edges.flatMap((end, at) => at % 2 ? [] : [[names[end], names[edges[at + 1]]]]);
}

const SAME_GRAPH = {
  "spaces": "web api\napi café\n",
  "runs of spaces and no last line end": "  web   api  \napi café",
  "tabs": "web\tapi\napi\tcafé\n",
  "tabs and spaces mixed": "web\tapi\napi café\n",
  "aligning tabs": "web\t\tapi\napi\tcafé\n",
  "commas": "web,api\napi, café\n",
  "semicolons and decimal commas": "web;api;0,5\napi;café;1,5\n",
  "spaces and decimal commas": "web api 0,5\napi café 1,5\n",
  "CRLF": "web api\r\napi café\r\n",
  "CR": "web api\rapi café\r",
  "a header": "Source,Target,Weight\nweb,api,1\napi,café,2\n",
  "a header in another order": "id,to,from\n1,api,web\n2,café,api\n",
  "a header of node ids": "FromNodeId\tToNodeId\nweb\tapi\napi\tcafé\n",
  "a header of roles": "client server\nweb api\napi café\n",
  "an unknown header over numbers": "von;nach;Gewicht\nweb;api;1\napi;café;2\n",
  "a repeated header": "source,target\nweb,api\nsource,target\napi,café\n",
  "a title": "Our calls,\n,\nsource,target\nweb,api\napi,café\n,\n",
  "a title with a comma": "Calls, March\n\nsource;target\nweb;api\napi;café\n",
  "Excel's separator line": "sep=;\nweb;api\napi;café\n",
  "comments": "# a, b; c\n% more\n// and more\nweb api # the first\n\napi café\n",
  "quotes": `"web","api"\n'api',"café"\n`,
  "arrows": "web -> api\napi -> café\n",
  "weights and attributes": "web api 2.5\napi café {'weight': 1, 'kind': 'x'}\n",
  "a byte-order mark": "\ufeffsource,target\nweb,api\napi,café\n",
  "UTF-16 LE": utf16("\ufeffweb\tapi\r\napi\tcafé\r\n", true),
  "UTF-16 BE": utf16("\ufeffweb api\napi café\n", false),
  "UTF-16 without a mark": utf16("web api\napi café\n", true),
};

Deno.test("an edge list reads the same however it was saved", () => {
  for (const [form, input] of Object.entries(SAME_GRAPH)) {
    assertEquals(edgesOf(input), [["web", "api"], ["api", "café"]], `${form}: read differently`);
  }
});

Deno.test("names keep their spaces, commas, quotes and hashes", () => {
  assertEquals(edgesOf('order service,"a, ""b"""\n'), [["order service", 'a, "b"']]);
  assertEquals(edgesOf('"order service" c#\n'), [["order service", "c#"]]);
  assertEquals(edgesOf("order service\t007\n"), [["order service", "007"]]);
});

Deno.test("a first edge is not mistaken for a header", () => {
  assertEquals(edgesOf("client server\nserver db\n").length, 2);
  assertEquals(edgesOf("client server\n").length, 1);
  assertEquals(edgesOf("hub core\nhub 1\nhub 2\n").length, 3);
  assertEquals(edgesOf("a b\nsource target\n").length, 2);
});

Deno.test("a guessed header is reported", () => {
  assertEquals(read("a b\n1 2\n2 3\n").notes, ['line 1: skipped "a b" as a header']);
});

const BANNER = "%%MatrixMarket matrix coordinate real symmetric\n";

Deno.test("Matrix Market keeps vertices without entries", () => {
  const text = `${BANNER}% note\n4 4 2\n2 1 0.5\n3 2 -1e3\n`;
  assertEquals(read(text).names, ["1", "2", "3", "4"]);
  assertEquals(edgesOf(text), [["2", "1"], ["3", "2"]]);
  assertEquals(edgesOf(`% saved on Monday\n${text}`), edgesOf(text));
});

Deno.test("a dense matrix gives an edge for each value but zero", () => {
  const text = "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n";
  assertEquals(edgesOf(text), [["2", "1"], ["3", "2"]]);
});

Deno.test("a matrix that is not square joins rows to columns", () => {
  const text = "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n";
  assertEquals(edgesOf(text), [["r1", "c2"]]);
});

Deno.test("a fault names its line and its cause", () => {
  const faults = [
    ["a b\n\n# c\nlonely\n", "line 4: expected a source and a target, found no target"],
    ["a,b\r\n,c\r\n", "line 2: expected a source and a target, found no source"],
    ["a b\norder service db\n", "line 2: expected a source and a target, found 3 words"],
    ["source,weight\na,1\nb,2\n", "line 1: expected a source and a target column"],
    ['a,b\n"c,d\n', "line 2: a quote is never closed"],
    ['a,b\n"c"x,d\n', 'line 2: found "x" after a closing quote'],
    [Uint8Array.of(...utf8("a b\nb caf"), 0xe9, 10), "line 2: this is not UTF-8"],
    ['{"nodes": []}', "line 1: this looks like JSON"],
    ["digraph G {\na -> b\n}", "line 1: this looks like DOT"],
    ["%%MatrixMarket vector\n", "line 1: expected a banner"],
    [`${BANNER}3 3\n`, "line 2: expected whole numbers (rows, columns, entries)"],
    [`${BANNER}3 3 1\n4 1 1\n`, "line 3: entry (4, 1) lies outside"],
    [`${BANNER}3 3 1\n0 1 1\n`, "line 3: entry (0, 1) lies outside"],
    [`${BANNER}3 3 2\n2 1 1\n`, "line 2: 2 entries are declared, but the file ends after 1"],
    [`${BANNER}3 3 1\n2 1 1\n3 1 1\n`, "line 4: more entries than line 2 declares"],
    [`${BANNER}9999999999 9999999999 0\n`, "line 2: a 9999999999 by"],
  ];
  for (const [input, message] of faults) assertThrows(() => read(input), GraphFileError, message);
});

Deno.test("any names survive a trip through quoted CSV", async () => {
  const name = fc.string({ minLength: 1, unit: fc.constantFrom(...`ab ,;"'#\\\t|é語{}`) });
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(name, name), { minLength: 1 }),
      fc.constantFrom(",", ";", "\t", " "),
      (edges, separator) => {
        const text = edges.map((ends) => ends.map(quote).join(separator)).join("\n");
        assertEquals(edgesOf(`source${separator}target\n${text}`), edges);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("any text gives a graph or a fault with a line", async () => {
  const piece = fc.constantFrom(BANNER, "source", "to", "1", "3", "a", ...` ,;\t\n\r"'#%\\{`);
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      try {
        const { names, edges } = read(pieces.join(""));
        assert(edges.every((end) => names[end]?.length > 0));
      } catch (error) {
        assert(error instanceof GraphFileError && error.line >= 1, String(error));
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
