import * as fc from "fast-check";
import { assertEquals } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { client, consumer, internal, jsonBytes, producer, server } from "../support/spans.ts";

const RUNS = {
  seed: Number(Deno.env.get("SPANSCAPE_TEST_SEED") ?? 4),
  numRuns: Number(Deno.env.get("SPANSCAPE_TEST_RUNS") ?? 100),
};

/** A seeded source of choices. */
function chooser(seed) {
  const below = (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor(seed / 2 ** 32 * bound);
  };
  return {
    below,
    pick: (...options) => options[below(options.length)],
    oneIn: (n) => below(n) === 0,
  };
}

/** Shuffles, repeats and splits the items, and hands each part over after a short or long pause. */
function deliver(items, { below, oneIn, pick }, send) {
  const mapper = new Mapper({ waitMs: 100 });
  const pile = items.flatMap((item) => oneIn(4) ? [item, item] : [item]);
  while (pile.length > 0) {
    const size = Math.min(pile.length, 1 + below(5));
    const part = Array.from({ length: size }, () => pile.splice(below(pile.length), 1)[0]);
    send(mapper.pass(pick(0, 10, 150)), part);
  }
  return mapper.pass();
}

/** Requests through a random system, and the edges that they really make. */
function randomSystem({ below, oneIn, pick }) {
  const spans = [];
  const truth = new Map();
  const emit = (span) => (spans.push(span), span);
  const answered = new Set();
  const serviceCount = 2 + below(6);

  function request(traceState, weight) {
    const count = (source, target, { status, inferred } = {}) => {
      const edge = truth.get(`${source} > ${target}`) ?? { calls: 0, errors: 0, inferred: 0 };
      edge.calls += weight;
      if (status) edge.errors += weight;
      if (inferred) edge.inferred += weight;
      truth.set(`${source} > ${target}`, edge);
    };
    const work = (parent, depth) => {
      const self = parent.service;
      if (oneIn(3)) parent = emit(internal(self, { parent, traceState }));
      for (let left = depth < 3 ? below(4) : 0; left > 0; left--) {
        const index = below(serviceCount);
        const other = `service-${index}`;
        const status = oneIn(5) ? "error" : undefined;
        const own = { parent, traceState, status };
        const address = pick(
          { "server.address": `10.0.0.${index}`, "server.port": 8080 },
          { "http.url": `http://10.0.0.${index}:8080/a?b=c` },
        );
        pick(
          function remoteCall() {
            const outer = oneIn(3) ? emit(client(self, { parent, traceState })) : parent;
            const caller = emit(client(self, { parent: outer, traceState, attributes: address }));
            const isLinked = other !== self && oneIn(4);
            const tie = isLinked ? { links: [caller] } : { parent: caller };
            answered.add(other).add(`${self} > ${other}`);
            count(self, other, { status });
            work(emit(server(other, { ...tie, traceState, status })), depth + 1);
          },
          function lostAnswer() {
            emit(client(self, { ...own, attributes: address }));
            const proof = other === self ? `${self} > ${self}` : other;
            if (answered.has(proof)) count(self, other, { status, inferred: true });
            else spans.pop();
          },
          function outsideCall() {
            emit(
              client(self, { ...own, attributes: { "url.full": `https://api${index}.example/x` } }),
            );
            count(self, `external:api${index}.example`, { status });
          },
          function query() {
            const attributes = pick(
              {
                "db.system": "mssql",
                "db.name": `db${index}`,
                "net.peer.name": "sql",
                "net.peer.port": 1433,
              },
              {
                "db.system.name": "microsoft.sql_server",
                "db.namespace": `db${index}`,
                "server.address": "sql",
              },
            );
            const outer = emit(client(self, { ...own, attributes }));
            if (oneIn(3)) {
              emit(
                client(self, { ...own, parent: outer, attributes: { "server.address": "node-1" } }),
              );
            }
            count(self, `database:db${index}`, { status });
          },
          function message() {
            const topic = `topic${below(3)}`;
            const about = (operation, queue) => ({
              "messaging.system": "rabbitmq",
              "messaging.destination.name": queue,
              [pick("messaging.operation", "messaging.operation.type")]: operation,
            });
            const sent = emit(
              producer(self, { parent, traceState, attributes: about("send", topic) }),
            );
            const bound = `${topic}.${other}`;
            let tie = pick({ parent: sent }, { links: [sent] });
            if (oneIn(2)) {
              tie = {
                parent: emit(
                  client(other, { ...tie, traceState, attributes: about("receive", bound) }),
                ),
              };
            }
            count(self, `queue:${topic}`);
            count(`queue:${topic}`, other, { status });
            const attributes = about("process", bound);
            work(emit(consumer(other, { ...tie, traceState, status, attributes })), depth + 1);
          },
        )();
      }
    };
    work(emit(server(`service-${below(serviceCount)}`, { traceState })), 0);
  }

  for (let left = 1 + below(4); left > 0; left--) request(...pick([undefined, 1], ["ot=th:c", 4]));
  const edges = [...truth].map(([ends, { calls, errors, inferred }]) =>
    `${ends} ${calls}${errors ? ` errors=${errors}` : ""}${inferred ? ` inferred=${inferred}` : ""}`
  );
  return { spans, edges: edges.sort() };
}

Deno.test("a random system's spans, shuffled, split and repeated, give its map back", async () => {
  await fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const choices = chooser(seed);
      const { spans, edges } = randomSystem(choices);
      const mapper = deliver(
        spans,
        choices,
        (to, part) => to.send(part, choices.pick("json", "protobuf")),
      );
      assertEquals(mapper.edges(), edges);
      assertEquals(mapper.map(), new Mapper().send(spans).pass().map());
      assertEquals(mapper.drops()["missing-parent"], undefined);
    }),
    RUNS,
  );
});

/** Spans that no tracer would write: any kind under any other, with any attributes, some lost. */
function tangle({ below, oneIn, pick }) {
  const spans = [];
  const earlier = () => spans[below(spans.length)];
  for (let left = 2 + below(14); left > 0; left--) {
    const service = pick("a", "a", "b", "c");
    const parent = oneIn(6) ? undefined : earlier();
    spans.push(
      pick(internal, server, server, client, client, client, producer, consumer)(service, {
        parent,
        links: spans.length > 0 && oneIn(3) ? [earlier(), earlier()] : undefined,
        status: oneIn(4) ? "error" : undefined,
        durationMs: 1 + below(500),
        traceState: pick(undefined, "ot=th:8"),
        attributes: pick(
          {},
          { "server.address": pick("b", "h1", "h2") },
          { "peer.service": pick("c", "p") },
          { "db.system": "redis", "server.address": pick("h3", "h4") },
          {
            "messaging.system": "kafka",
            "messaging.destination.name": `queue-of-${service}-${left}`,
            "messaging.operation.type": pick("send", "create", "receive", "process", "settle", ""),
          },
        ),
      }),
    );
  }
  return spans.filter(() => !oneIn(8));
}

Deno.test("any tangle of spans gives one map and one count of drops, in any order", async () => {
  await fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const choices = chooser(seed);
      const spans = tangle(choices);
      const atOnce = new Mapper().send(spans, "json").pass();
      const scattered = deliver(spans, choices, (to, part) => to.send(part));
      assertEquals(scattered.edges(), atOnce.edges());
      assertEquals(scattered.map(), atOnce.map());
      assertEquals({ ...scattered.drops(), duplicate: 0 }, { ...atOnce.drops(), duplicate: 0 });
    }),
    RUNS,
  );
});

/** Zipkin records of a call tree, with shared ids, spans in parts and lost halves. */
function zipkinRecords({ below, oneIn, pick }) {
  const records = [];
  let lastId = 0;
  const emit = (serviceName, { kind, shared, ...span }, details) => {
    const common = { traceId: "a1", localEndpoint: { serviceName }, shared, ...span };
    if (oneIn(3)) records.push({ ...common, kind }, { ...common, ...details });
    else records.push({ ...common, kind, ...details });
  };
  const work = (self, parentId, depth) => {
    for (let left = depth < 3 ? below(3) : 0; left > 0; left--) {
      const other = pick(...["a", "b", "c", "d"].filter((name) => name !== self));
      const id = (++lastId).toString(16);
      const details = () => ({ duration: 1000 + below(9000), tags: oneIn(4) ? { error: "" } : {} });
      const remoteEndpoint = { ipv4: `10.0.0.${other.charCodeAt(0)}`, port: 9000 };
      if (!oneIn(6)) emit(self, { id, parentId, kind: "CLIENT" }, { ...details(), remoteEndpoint });
      const half = oneIn(2)
        ? { id, parentId, shared: true }
        : { id: (++lastId).toString(16), parentId: id };
      if (!oneIn(6)) emit(other, { ...half, kind: "SERVER" }, details());
      work(other, half.id, depth + 1);
    }
  };
  emit("a", { id: "ffff", kind: "SERVER" }, {});
  work("a", "ffff", 0);
  return records;
}

Deno.test("Zipkin records with shared ids and in parts give one map, in any order", async () => {
  await fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const choices = chooser(seed);
      const records = zipkinRecords(choices);
      const send = (mapper, part) => mapper.ingest.zipkinJson(jsonBytes(part), mapper.nowMs);
      const atOnce = new Mapper();
      send(atOnce, records);
      const scattered = deliver(records, choices, send);
      assertEquals(scattered.edges(), atOnce.pass().edges());
      assertEquals(scattered.map(), atOnce.map());
    }),
    RUNS,
  );
});
