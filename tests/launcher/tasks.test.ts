import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assertEquals, assertStringIncludes } from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { freePort, ROOT, start } from "../support/processes.ts";
import { freshCheckout } from "./checkout-copy.ts";
import { ADDRESS, checkFileCommands, checkServing } from "./command-checks.ts";

// A task hands down the folder that it was started in, and these tests start tasks of their own.
Deno.env.delete("INIT_CWD");

function task(name, checkout = ROOT) {
  return [Deno.execPath(), "task", "--quiet", "--config", join(checkout, "deno.json"), name];
}

Deno.test("the cli task reads files from the user's folder, and passes the status on", () =>
  checkFileCommands(task("cli")));

Deno.test("the cli task serves, and stops in good order", () => checkServing(task("cli")));

Deno.test("the dev task builds a fresh checkout, and follows its edits", async () => {
  using checkout = freshCheckout();
  const flags = ["--port", String(freePort()), "--grpc-port", "off", "--data", ":memory:"];
  const dev = [...task("dev", checkout.path), ...flags];
  await using server = start(dev);
  const [, url] = await server.says(ADDRESS);

  const second = await start(dev).ended;
  assertEquals(second.code, 2);
  assertStringIncludes(second.stderr, "is in use");

  const main = join(checkout.path, "main.ts");
  const sound = readFileSync(main);
  appendFileSync(main, "half a thought (");
  await server.says(/Waiting for a change/);
  writeFileSync(main, sound);
  appendFileSync(join(checkout.path, "web", "index.html"), "<!-- edited -->");
  await eventually(async () => assertStringIncludes(await (await fetch(url)).text(), "edited"));
  assertEquals((await server.stop("SIGTERM")).code, 0);
});
