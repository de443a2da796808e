import { operationOf } from "../../ingest/spans/operation.ts";
import { assert, assertEquals } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { call, client, producer } from "../support/spans.ts";

Deno.test("a span's name loses credentials, queries and statements, and nothing else", () => {
  const cut = {
    "GET /login?token=s3cret": "GET /login",
    "GET /cb#access_token=s3cret": "GET /cb",
    "GET /a;jsessionid=s3cret": "GET /a",
    "GET https://ann:s3cret@host/a": "GET https://host/a",
    "GET https://s3cret@host/a": "GET https://host/a",
    "GET https://ann:s3/cret@host/a": "GET https://host/a",
    "GET https://ann:s3?cret@host/a": "GET https://",
    "connect ann:s3cret@host:5432": "connect host:5432",
    "SELECT * FROM users WHERE pin = 's3cret'": "SELECT",
    "insert into users values (1)": "insert",
    'query Me { user(pin: "s3cret") }': "query Me",
  };
  for (const [name, kept] of Object.entries(cut)) assertEquals(operationOf(name, {}), kept);
  const whole = [
    "GET /items/{id?}",
    "DELETE /a/*",
    "GET /@scope/x",
    "GET http://h:81/@a",
    "create order",
    "Cart#add",
  ];
  for (const name of whole) assertEquals(operationOf(name, {}), name);
  assertEquals(operationOf("AUTH s3cret", { "db.system": "redis" }), "AUTH");
  assertEquals(
    operationOf("x", { "db.name": "d", "db.operation": "find", "db.sql.table": "t" }),
    "find t",
  );
});

Deno.test("no secret in any attribute reaches the map", () => {
  const url = "https://ann:s3cret@host.example/path?key=s3cret";
  const spans = [
    ...["url.full", "http.url", "server.address", "peer.address", "peer.service", "db.name"]
      .map((key) => client("a", { name: `GET ${url}`, attributes: { [key]: url } })),
    client("a", { attributes: { "url.full": "https://s3cret:s3cret/x@host.example/" } }),
    client("a", {
      name: "GET s3cret",
      attributes: { "db.system": "redis", "db.statement": "GET s3cret" },
    }),
    client("a", { attributes: { "db.namespace": "file.db?password=s3cret" } }),
    client("a", { attributes: { "peer.service": "ann:s3cret@cache" } }),
    producer("a", { attributes: { "messaging.destination.name": url } }),
    ...call("a", "b", { name: "UPDATE t SET pin = 's3cret'" }),
  ];
  for (const encoding of ["protobuf", "json"]) {
    const mapper = new Mapper().send(spans, encoding).pass();
    const { nodes, edges } = mapper.map();
    const details = edges.map(({ source, target }) =>
      mapper.topology.edgeDetail(source, target, mapper.nowMs)
    );
    const shown = JSON.stringify([nodes, edges, details]);
    assert(shown.includes("host.example/path") && !shown.includes("s3cret"), shown);
  }
});
