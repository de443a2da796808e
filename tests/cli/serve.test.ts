import { VERSION } from "../../server/version.ts";
import { assert, assertEquals, assertGreater, assertStringIncludes } from "../assert.ts";
import { makeCertificate } from "../support/certificate.ts";
import { eventually } from "../support/eventually.ts";
import { runCli, spawnServer } from "../support/server.ts";
import { openStream } from "../support/stream-client.ts";

const IN_MEMORY = ["--data", ":memory:"];

Deno.test("serve prints its address and the exporter setting, and stops cleanly", async () => {
  await using server = await spawnServer();
  await eventually(() =>
    assertStringIncludes(server.stderr(), `OTEL_EXPORTER_OTLP_ENDPOINT=${server.url}\n`)
  );
  assertEquals(await (await fetch(`${server.url}/healthz`)).text(), "ok\n");
  await using viewer = await openStream(server.url);
  assertEquals((await server.stop("SIGINT")).code, 0);
  await viewer.closed;
});

Deno.test("a busy port says what to do, and a busy gRPC port is only a warning", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const port = String(taken.addr.port);
  const { code, stderr } = await runCli(["--port", port, "--grpc-port", "off", ...IN_MEMORY]);
  assertEquals(code, 2);
  assertStringIncludes(stderr, `Port ${port} is in use`);
  assertStringIncludes(stderr, "--port");

  await using server = await spawnServer(["--grpc-port", port]);
  assertStringIncludes(server.stderr(), `warning: OTLP/gRPC is off. Port ${port} is in use`);
  assertEquals((await server.getJson("/api/status")).spans, 0);
});

Deno.test("variables stand for flags, logs can be JSON, and files load first", async () => {
  const file = await Deno.makeTempFile();
  await Deno.writeTextFile(file, "source,target\nweb-1,cart\nweb-2,cart\nweb-2,probe\n");
  const env = {
    SPANSCAPE_TOKEN: "hush-hush",
    SPANSCAPE_LOG_FORMAT: "json",
    SPANSCAPE_RENAME: "^web-\\d$=web",
    SPANSCAPE_DIMS: "3",
  };
  await using server = await spawnServer([file, "--ignore", "probe"], { env, token: "hush-hush" });
  await Deno.remove(file);
  const { nodes, edges } = await server.restingMap();
  assertEquals(edges.map(({ source, target, calls }) => [source, target, calls]), [[
    "web",
    "cart",
    2,
  ]]);
  assertEquals(nodes[0].position.length, 3);
  await server.stop();
  const lines = server.stderr().trim().split("\n").map((line) => JSON.parse(line));
  assertEquals([lines[0].level, lines[0].url], ["info", server.url]);
  assert(!server.stderr().includes("hush-hush"));
});

Deno.test("mistakes on the command line end with status 2 and say what is wrong", async () => {
  const mistakes = [
    [["--prot", "1"], "Did you mean --port?"],
    [["grpah", "x"], "Did you mean graph?"],
    [["--expire", "5"], "with its unit"],
    [["--demo", "shoop"], "shop"],
    [["--allow-origin", "example.com"], "https://"],
    [["--read-token", "r"], "--token"],
    [["--tls-cert", "cert.pem"], "--tls-key"],
    [["missing.json", "--port", "0"], "missing.json"],
  ];
  await Promise.all(mistakes.map(async ([args, words]) => {
    const { code, stdout, stderr } = await runCli([...args, ...IN_MEMORY]);
    assertEquals([code, stdout], [2, ""], stderr);
    assertStringIncludes(stderr, words);
  }));
});

Deno.test("help and version go to standard output", async () => {
  assertEquals(await runCli(["--version"]), { code: 0, stdout: `${VERSION}\n`, stderr: "" });
  const help = await runCli(["--help"]);
  for (const name of ["serve", "graph", "layout", "check"]) assertStringIncludes(help.stdout, name);
});

Deno.test("the compare demonstration streams two panes side by side", async () => {
  await using server = await spawnServer(["--demo", "compare"]);
  await using viewer = await openStream(server.url);
  assertEquals(viewer.latest.hello.settings.demo.panes.length, 2);
  await eventually(() => {
    const middles = [0, 1].map((pane) => {
      const ids = viewer.nodeIds().filter((id) => id.startsWith(`${pane}/`)).slice(0, 50);
      assertEquals(viewer.node(ids[0]).pane, pane);
      return ids.reduce((sum, id) => sum + viewer.position(id)[0], 0) / ids.length;
    });
    assertGreater(middles[1], middles[0]);
  });
});

Deno.test("with a certificate it serves HTTPS, and a key that does not fit is refused", async () => {
  const folder = await Deno.makeTempDir();
  const [own, other] = [await makeCertificate(), await makeCertificate()];
  const files = { cert: own.cert, key: own.key, other: other.key };
  for (const [name, text] of Object.entries(files)) {
    await Deno.writeTextFile(`${folder}/${name}`, text);
  }
  const flags = (key) => ["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/${key}`];
  await using server = await spawnServer([...flags("key"), "--demo", "shop"]);
  using client = Deno.createHttpClient({ caCerts: [own.cert] });
  assertStringIncludes(server.url, "https://");
  await eventually(async () => {
    assertGreater((await (await fetch(`${server.url}/api/status`, { client })).json()).edges, 0);
  });
  assertStringIncludes((await runCli(flags("other"))).stderr, "is not the key of the certificate");
  assertStringIncludes((await runCli(flags("cert"))).stderr, "private key");
  await Deno.remove(folder, { recursive: true });
});

Deno.test("opening it to the network without a token gets a warning", async () => {
  const warns = async (flags) => {
    await using server = await spawnServer(flags);
    return server.stderr().includes("without --token");
  };
  const cases = [["--host", "0.0.0.0"], ["--host", "0.0.0.0", "--token", "t"], []];
  assertEquals(await Promise.all(cases.map(warns)), [true, false, false]);
});
