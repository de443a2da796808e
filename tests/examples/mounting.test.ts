import { assertEquals } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import { freePort, ROOT, start } from "../support/processes.ts";
import { startServer } from "../support/server.ts";

/** Finds a node as a user would, and returns the text of its panel. */
async function detailsOf(page, name) {
  await eventually(async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("/");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(name);
    await page.keyboard.press("Enter");
    await page.getByRole("region", { name: "Details" }).waitFor({ timeout: 2000 });
  });
  return page.getByRole("region", { name: "Details" });
}

testInBrowser("the example mounts the map at /map and sees its own calls", async (browser) => {
  const port = freePort();
  const origin = `http://localhost:${port}`;
  const permissions = ["--allow-read", "--allow-net", "--allow-env", "--no-prompt"];
  await using app = start([Deno.execPath(), "run", ...permissions, "examples/hono-app.ts"], {
    cwd: ROOT,
    env: {
      PORT: String(port),
      OTEL_DENO: "true",
      OTEL_SERVICE_NAME: "bookshop",
      OTEL_EXPORTER_OTLP_ENDPOINT: `${origin}/map`,
      OTEL_BSP_SCHEDULE_DELAY: "50",
      OTEL_METRIC_EXPORT_INTERVAL: "3600000",
    },
  });
  await app.says(/Listening/);
  {
    await using page = await browser.open(`${origin}/`, { expectedErrors: /404/ });
    await page.getByText("2 books in stock").waitFor();
    await page.getByRole("link", { name: "See the map" }).click();
    await (await detailsOf(page, "books")).getByText("bookshop").first().waitFor();
  }
  await eventually(async () => {
    const { nodes, edges } = await (await fetch(`${origin}/map/api/graph`)).json();
    const name = (id) => nodes.find((node) => node.id === id).name;
    assertEquals(
      edges.map(({ source, target, calls }) => `${name(source)}>${name(target)} ${calls}`).sort(),
      ["bookshop>books 1", "bookshop>bookshop 1"],
    );
  });
  assertEquals((await app.stop("SIGINT")).code, 0);
});

/** Serves `upstream` under `prefix` as a reverse proxy does, and nothing outside it. */
function startProxy(prefix, upstream) {
  const strays = [];
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  async function forward(client) {
    const buffer = new Uint8Array(65_536);
    const request = new TextDecoder().decode(buffer.subarray(0, await client.read(buffer) ?? 0));
    const path = request.split(" ")[1];
    if (!path?.startsWith(`${prefix}/`)) {
      if (path) strays.push(path);
      return client.close();
    }
    // One request a connection, so that only the first bytes need reading.
    const stripped = request.replace(prefix, "").replace(/^connection: keep-alive\r\n/im, "")
      .replace("\r\n", /^upgrade:/im.test(request) ? "\r\n" : "\r\nconnection: close\r\n");
    const server = await Deno.connect({ hostname: "127.0.0.1", port: +new URL(upstream).port });
    await server.write(new TextEncoder().encode(stripped));
    await Promise.all([
      client.readable.pipeTo(server.writable),
      server.readable.pipeTo(client.writable),
    ]);
  }
  (async () => {
    for await (const client of listener) forward(client).catch(() => {});
  })();
  const url = `http://127.0.0.1:${listener.addr.port}${prefix}`;
  return { url, strays, [Symbol.dispose]: () => listener.close() };
}

testInBrowser("the map works behind a proxy that adds a path prefix", async (browser) => {
  await using server = await startServer({ host: "127.0.0.1" });
  using proxy = startProxy("/tools/service-map", server.url);
  await using page = await browser.open(`${proxy.url}/`);
  // Someone who sees the empty map is told the address that works from outside.
  await page.getByText(`OTEL_EXPORTER_OTLP_ENDPOINT=${proxy.url}`).first().waitFor();
  const body = JSON.stringify({ source: "checkout", target: "payments", durationMs: 12 });
  const response = await fetch(`${proxy.url}/api/calls`, { method: "POST", body });
  assertEquals((await response.json()).accepted, 1);
  await (await detailsOf(page, "payments")).getByText("checkout").first().waitFor();
  assertEquals(proxy.strays, []);
});
