import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assertEquals } from "../assert.ts";
import { label, Mapper } from "../support/mapper.ts";
import { toProtobuf } from "../support/otlp-schema.ts";
import { jsonBytes } from "../support/spans.ts";

const folder = join(import.meta.dirname, "../fixtures/scenarios");

function summary({ nodes, edges }) {
  const bare = (node) => label(node).replace(`${node.kind}:`, "");
  const names = new Map(nodes.map((node) => [node.id, bare(node)]));
  const nameOf = (end) => names.get(end) ?? end;
  return {
    nodes: nodes.map(label).sort(),
    edges: edges.map((e) => `${nameOf(e.source)} > ${nameOf(e.target)} ${e.calls} ${e.errors}`)
      .sort(),
  };
}

for (const file of readdirSync(folder).filter((name) => name.endsWith(".jsonl"))) {
  const name = file.replace(".jsonl", "");
  Deno.test(`scenario ${name}`, async () => {
    const lines = Deno.readTextFileSync(join(folder, file)).trim().split("\n");
    const expected = summary(
      JSON.parse(Deno.readTextFileSync(join(folder, `${name}.expected.json`))),
    );
    const orders = {
      "as given": lines,
      "reversed": lines.toReversed(),
      "twice": [...lines, ...lines],
      "reversed, each twice": lines.toReversed().flatMap((line) => [line, line]),
    };
    for (const [order, requests] of Object.entries(orders)) {
      const fromFile = await new Mapper().read(requests.join("\n"));
      assertEquals(summary(fromFile.map()), expected, `${order}, from a file`);
      for (const pauseMs of [0, 11_000]) {
        for (const [method, encode] of [["otlpJson", jsonBytes], ["otlpProtobuf", toProtobuf]]) {
          const live = new Mapper();
          for (const request of requests) {
            live.ingest[method](encode(JSON.parse(request)), live.pass(pauseMs).nowMs);
          }
          const how = `${order}, by ${method}, ${pauseMs} ms apart`;
          assertEquals(summary(live.pass().map()), expected, how);
          assertEquals(live.map(), fromFile.map(), how);
        }
      }
    }
  });
}
