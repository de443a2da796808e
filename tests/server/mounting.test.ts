import { Hono } from "hono";
import { createSpanscape } from "../../mod.ts";
import { assertEquals, assertStringIncludes } from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { openStream } from "../support/stream-client.ts";

Deno.test("the app works under a path of a host application", async () => {
  const app = await createSpanscape({ token: "t" });
  const host = new Hono();
  host.route("/tools/map", app);
  host.get("/api/own", (c) => c.text("the host's"));
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, host.fetch);
  await using _closedFirst = app;
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const url = `${origin}/tools/map`;
  assertStringIncludes(await (await fetch(`${url}/`)).text(), "<title>");
  assertEquals(await (await fetch(`${origin}/api/own`)).text(), "the host's");
  await using viewer = await openStream(url, { token: "t" });
  await (await fetch(`${url}/api/calls`, {
    method: "POST",
    headers: { authorization: "Bearer t" },
    body: '{"source":"a","target":"b"}',
  })).text();
  await eventually(() => assertEquals(viewer.edgeNames(), ["a>b"]));
});

Deno.test("the mount point without its slash leads to the page", async () => {
  await using app = await createSpanscape();
  const response = await new Hono().route("/tools/map", app).request("/tools/map?embed");
  assertEquals([response.status, response.headers.get("location")], [308, "./map/?embed"]);
});

Deno.test("after close() a program ends by itself", async () => {
  const program = `
    import { createSpanscape } from "${new URL("../../mod.ts", import.meta.url)}";
    const app = await createSpanscape();
    await app.request("/api/calls", { method: "POST", body: '{"source":"a","target":"b"}' });
    const events = await app.request("/api/events");
    await app.close();
    await events.text();
    console.log("closed");`;
  const { code, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", program],
    cwd: new URL("../..", import.meta.url),
    signal: AbortSignal.timeout(60_000),
  }).output();
  assertEquals([code, new TextDecoder().decode(stdout)], [0, "closed\n"]);
});
