import { assert, assertEquals, assertNotEquals } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { call, client, jsonBytes, producer, server } from "../support/spans.ts";

/** The nodes that some CLIENT spans name, which both encodings must agree on. */
function peersOf(...attributeSets) {
  const spans = attributeSets.map((attributes) => client("app", { attributes }));
  const map = new Mapper().send(spans).pass().map();
  assertEquals(new Mapper().send(spans, "json").pass().map(), map);
  return map.nodes.filter(({ id }) => id !== "app").map(({ kind, name }) => `${kind}:${name}`)
    .sort();
}

Deno.test("a host is found in any form of address", () => {
  const cases = [
    [{ "server.address": "dns:///Cart:7070" }, "cart:7070"],
    [{ "server.address": "dns:cart:7070" }, "cart:7070"],
    [{ "server.address": "dns:53" }, "dns:53"],
    [{ "server.address": "cart.example.", "server.port": "443" }, "cart.example"],
    [{ "http.host": "cart:81" }, "cart:81"],
    [{ "server.address": "cart", "url.full": "http://cart:81/a" }, "cart:81"],
    [{ "server.address": "2001:DB8::1", "server.port": 81 }, "[2001:db8::1]:81"],
    [{ "url.full": "http://[2001:db8::1]:81/" }, "[2001:db8::1]:81"],
    [{ "url.full": "https://ann:p@ss@cart?to=http://x/" }, "cart"],
    [
      { "url.full": "/relative", "net.sock.peer.addr": "10.0.0.1", "net.sock.peer.port": 9 },
      "10.0.0.1:9",
    ],
    [{ "server.address": "unix:///run/a.sock" }, "/run/a.sock"],
    [{ "rpc.system.name": "grpc", "rpc.method": "shop.Cart/Add" }, "shop.Cart"],
    [{ "gen_ai.system": "xai" }, "x_ai"],
  ];
  for (const [attributes, name] of cases) assertEquals(peersOf(attributes), [`external:${name}`]);
});

Deno.test("a database is one node exactly where its identity agrees", () => {
  const base = { "db.system.name": "oracle.db", "server.address": "h", "db.namespace": "d" };
  const same = {
    "db.system": "oracle",
    "net.peer.name": "H",
    "net.peer.port": 1521,
    "db.name": "d",
  };
  assertEquals(peersOf(base, same), ["database:d"]);
  for (
    const change of [{ "server.port": 1522 }, { "db.system.name": "mysql" }, {
      "server.address": "g",
    }]
  ) {
    assertEquals(peersOf(base, { ...base, ...change }), ["database:d", "database:d"]);
  }
  const redis = { "db.system": "redis", "server.address": "kv" };
  assertEquals(peersOf({ ...redis, "db.namespace": "0" }, { ...redis, "db.namespace": 3 }), [
    "database:kv",
  ]);
  assertEquals(peersOf({ ...base, "peer.service": "P" }, { ...redis, "service.peer.name": "P" }), [
    "database:P",
  ]);
});

Deno.test("a loopback peer is a service's own in a container, and shared on a laptop", () => {
  for (const extra of [{}, { "db.system": "redis" }]) {
    const attributes = { "server.address": "127.0.0.1", "server.port": 3500, ...extra };
    const nodeCount = (resource) =>
      new Mapper().send(["a", "b"].map((name) => client(name, { attributes, resource }))).pass()
        .map().nodes.length;
    assertEquals([{}, { "k8s.pod.name": "p" }, { "container.id": "c" }].map(nodeCount), [3, 4, 4]);
  }
});

Deno.test("what one service's sidecar answers says nothing about another's", () => {
  const options = {
    attributes: { "server.address": "localhost" },
    resource: { "container.id": "c" },
  };
  const spans = [...call("a", "proxy", options), client("a", options), client("b", options)];
  assertEquals(new Mapper().send(spans).pass().edges(), [
    "a > proxy 2 inferred=1",
    "b > external:localhost 1",
  ]);
});

Deno.test("no name can pass for the id of another node", () => {
  const { nodes } = new Mapper().ingest;
  const made = [
    nodes.service("b", "a"),
    nodes.service("a/b"),
    nodes.service("b@c", "a"),
    nodes.service("b", "a", "c"),
    nodes.external("x"),
    nodes.external("x", "a"),
    nodes.external("x@a"),
    nodes.queue("x"),
    nodes.database({ peerName: "x" }),
    nodes.database({ name: "x" }),
  ];
  const all = [
    ...made,
    ...made.map(({ id }) => nodes.service(id)).filter((node) => node !== made[1]),
  ];
  assertEquals(new Set(all.map(({ id }) => id)).size, all.length);
  assertEquals(nodes.service("cart", "", "").id, "cart");
});

Deno.test("--rename merges nodes, and holds for the names of peers too", () => {
  const rename = [
    { pattern: /^(cart)-\d+$/, name: "$1" },
    { pattern: /^10\.9\./, name: "cart" },
    { pattern: /^shard/, name: "shards" },
  ];
  const mapper = new Mapper({ rename }).send([
    ...call("web", "cart-1"),
    ...call("web", "cart-2"),
    client("web", { attributes: { "peer.service": "cart-3" } }),
    client("web", { attributes: { "server.address": "10.9.0.1", "server.port": 81 } }),
    ...[1, 2].map((n) =>
      client("web", { attributes: { "db.name": `shard${n}`, "server.address": `h${n}` } })
    ),
  ]);
  assertEquals(mapper.pass().edges(), ["web > cart 4 inferred=2", "web > database:shards 2"]);
});

Deno.test("--ignore leaves out a node and its calls, and no ghost takes its place", () => {
  const attributes = { "server.address": "10.0.0.1" };
  const mapper = new Mapper({ ignore: [/^flags$/, /^noise/] });
  mapper.send([client("web", { attributes })]).pass();
  assertEquals(mapper.edges(), ["web > external:10.0.0.1 1"]);
  mapper.send([
    ...call("web", "flags", { attributes }),
    ...call("flags", "cart"),
    client("web", { attributes: { "server.address": "noise.example" } }),
    producer("web", { attributes: { "messaging.destination.name": "noise" } }),
  ]);
  mapper.ingest.callRecords(jsonBytes([{ source: "web", target: "flags" }]), mapper.nowMs);
  assertEquals(mapper.pass().edges(), []);
  assertEquals(mapper.map().nodes.map(({ id }) => id), ["cart", "web"]);
  assertEquals(mapper.drops(), { ignored: 5 });
});

Deno.test("long names are shortened, stay apart and are counted", () => {
  const mapper = new Mapper({ maxNameLength: 32 });
  const [first, second] =
    mapper.send(["a", "b"].map((end) => server("😀".repeat(99) + end))).map().nodes;
  assertNotEquals(first.name, second.name);
  assert(first.name.length <= 32 && first.name.isWellFormed());
  assertEquals(mapper.drops(), { "name-too-long": 2 });
});

Deno.test("a call record meets the service that spans made", () => {
  const mapper = new Mapper().send([server("cart", { resource: { "service.namespace": "shop" } })]);
  mapper.ingest.callRecords(
    jsonBytes({ source: "cron", target: "cart", count: 3, error: true }),
    mapper.nowMs,
  );
  assertEquals(mapper.edges(), ["cron > shop/cart 3 errors=3"]);
});
