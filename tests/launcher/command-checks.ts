// What must hold however the command is launched.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fleetRequests, planFleet } from "../../demo/fleet.ts";
import { VERSION } from "../../server/version.ts";
import { assert, assertEquals, assertStringIncludes } from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { isInstalled, start, succeed, temporaryFolder } from "../support/processes.ts";

export const ADDRESS = /shows the map at (\S+:\d+)\s/;

const plan = planFleet(8);
const [TRACES] = fleetRequests(plan, { encoding: "json" });

export async function checkFileCommands(command, env = {}) {
  using folder = temporaryFolder();
  const options = { cwd: folder.path, env };
  Deno.writeFileSync(join(folder.path, "my, traces.json"), TRACES);
  Deno.writeTextFileSync(join(folder.path, "empty.json"), '{"nodes": [], "edges": []}');
  assertEquals((await succeed([...command, "--version"], options)).trim(), VERSION);

  const map = await succeed([...command, "graph", "my, traces.json"], options);
  assertEquals(JSON.parse(map).edges.length, plan.edges.length);
  const layout = await succeed([...command, "layout", "/dev/stdin", "--threads", "2"], {
    ...options,
    input: "a b\nb c\n",
  });
  assertEquals(JSON.parse(layout).resting, true);

  const substituted = 'exec "$@" graph /dev/fd/5 5< <(cat *traces.json)';
  if (isInstalled("bash")) {
    assertEquals(await succeed(["bash", "-c", substituted, "-", ...command], options), map);
  }

  const check = [...command, "check", "my, traces.json", "--against=empty.json"];
  assertEquals((await start(check, options).ended).code, 1);
  const { code, stderr } = await start([...command, "graph", "absent.json"], options).ended;
  assertEquals(code, 2);
  assert(/absent\.json/.test(stderr) && !/--allow-read/.test(stderr), stderr);
}

export async function checkServing(command, env = {}) {
  using folder = temporaryFolder();
  Deno.writeFileSync(join(folder.path, "traces.json"), TRACES);
  const flags = ["traces.json", "--port", "0", "--grpc-port", "0", "--data", "kept/here"];
  await using server = start([...command, ...flags], { cwd: folder.path, env });
  const [, url] = await server.says(ADDRESS);
  const get = async (path) => {
    const response = await fetch(url + path);
    assertEquals(response.status, 200, path);
    return await response.text();
  };
  assertStringIncludes(await get("/"), "main.js");
  await get("/main.js");
  assertStringIncludes(await get("/metrics"), "process_resident_memory_bytes");
  await eventually(async () => assert(JSON.parse(await get("/api/status")).layout.resting));
  const { nodes } = JSON.parse(await get("/api/graph"));
  assertEquals(nodes.filter(({ position }) => position).length, plan.nodes.length);
  await get("/api/timeline");
  const { history, layout } = JSON.parse(await get("/api/status"));
  assertEquals([history.on, layout.restarts], [true, 0]);
  assert(existsSync(join(folder.path, "kept/here")));

  const { code, stderr } = await server.stop("SIGTERM");
  assertEquals(code, 0, stderr);
  assert(!/warn|error/i.test(stderr), stderr);
}

/** The shop brings the most code of other people's, which may want more than it is allowed. */
export async function checkShop(command, env = {}) {
  const flags = ["--demo", "shop", "--port", "0", "--grpc-port", "off"];
  await using server = start([...command, ...flags], { env });
  const [, url] = await server.says(ADDRESS);
  await eventually(async () =>
    assert((await (await fetch(`${url}/api/status`)).json()).edges > 12)
  );
  assertEquals((await server.stop("SIGINT")).code, 0);
}
