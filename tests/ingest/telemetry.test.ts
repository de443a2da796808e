import { readdirSync } from "node:fs";
import { assert, assertEquals } from "../assert.ts";
import { astronomyPairs, astronomyRequests, traceIdRefresher } from "../support/astronomy.ts";
import { Mapper } from "../support/mapper.ts";
import { toOtlpJson } from "../support/otlp-schema.ts";
import { sharedPath, testWithSharedData } from "../support/shared-data.ts";

function assertAgrees(mapper, expected, rounds = 1) {
  const { nodes, edges } = mapper.map();
  const services = nodes.filter(({ kind }) => kind === "service").map(({ name }) => name);
  assertEquals(services.toSorted(), expected.services);
  assertEquals(mapper.ingest.spans, expected.spans * rounds);
  const node = (id) => nodes.find((each) => each.id === id);
  const answered = edges
    .filter((edge) => edge.source !== edge.target && edge.calls > edge.inferred)
    .filter((edge) => node(edge.source).kind === "service" && node(edge.target).kind === "service")
    .map((edge) =>
      `${node(edge.source).name} > ${node(edge.target).name} ${edge.calls - edge.inferred}`
    );
  const sharesQueue = ({ source, target }) =>
    edges.some((sent) =>
      node(sent.source).name === source && node(sent.target).kind === "queue" &&
      edges.some((taken) => taken.source === sent.target && node(taken.target).name === target)
    );
  const direct = expected.pairs.filter((pair) => !(pair.messaging && sharesQueue(pair)));
  const wanted = direct.map(({ source, target, calls }) =>
    `${source} > ${target} ${calls * rounds}`
  );
  assertEquals(answered.sort(), wanted.sort());
}

testWithSharedData("every recorded file agrees with its count of pairs", async (test) => {
  const files = readdirSync(sharedPath("telemetry"), { recursive: true })
    .filter((name) => name.endsWith(".pairs.json"));
  assert(files.length > 0);
  for (const file of files) {
    const path = sharedPath(`telemetry/${file.replace(".pairs.json", "")}`);
    await test.step(file, async () => {
      const mapper = await new Mapper().read(Deno.readFileSync(path));
      assertAgrees(mapper, JSON.parse(Deno.readTextFileSync(`${path}.pairs.json`)));
    });
  }
});

testWithSharedData("Zipkin spans give the same map one by one, in reverse and late", async () => {
  for (const name of ["yelp", "smartthings-oauth", "messaging", "messaging-kafka", "skew"]) {
    const text = Deno.readTextFileSync(sharedPath(`telemetry/zipkin/${name}.json`));
    const expected = (await new Mapper().read(text)).map();
    for (const spans of [JSON.parse(text), JSON.parse(text).reverse()]) {
      const live = new Mapper({ waitMs: 500 });
      for (const span of spans) {
        live.ingest.zipkinJson(
          new TextEncoder().encode(JSON.stringify([span])),
          live.pass(600).nowMs,
        );
      }
      assertEquals(live.pass().map(), expected, name);
    }
  }
});

testWithSharedData("the astronomy requests give their pairs live, round after round", () => {
  const requests = astronomyRequests();
  const refresh = traceIdRefresher(requests);
  const mapper = new Mapper();
  for (const request of requests) mapper.ingest.otlpProtobuf(request, mapper.pass(500).nowMs);
  assertAgrees(mapper.pass(), astronomyPairs());
  assertEquals(mapper.drops()["missing-parent"], 5154);
  refresh();
  for (const request of requests.toReversed()) {
    mapper.ingest.otlpProtobuf(request, mapper.pass(500).nowMs);
  }
  assertAgrees(mapper.pass(), astronomyPairs(), 2);
});

testWithSharedData("real spans give the same map as protobuf and as JSON", () => {
  const [binary, text] = [new Mapper(), new Mapper()];
  for (
    const request of astronomyRequests().filter(({ length }) => length < 100_000).slice(0, 100)
  ) {
    binary.ingest.otlpProtobuf(request, binary.nowMs);
    text.ingest.otlpJson(new TextEncoder().encode(toOtlpJson(request)), text.nowMs);
  }
  assert(binary.pass().edges().length > 5);
  assertEquals(text.pass().map(), binary.map());
});
