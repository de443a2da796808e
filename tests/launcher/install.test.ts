// These installs leave the peer dependencies out, so that they need no registry: the command then
// finds Deno on the PATH, and one step puts a `deno` package beside it as npm would.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import manifest from "../../package.json" with { type: "json" };
import { VERSION } from "../../server/version.ts";
import { assert, assertEquals, assertStringIncludes } from "../assert.ts";
import { ROOT, start, succeed, temporaryFolder, testWithPrograms } from "../support/processes.ts";
import { freshCheckout } from "./checkout-copy.ts";
import { checkFileCommands, checkServing, checkShop } from "./command-checks.ts";

const env = {
  PATH: [dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter),
  npm_config_offline: "true",
  npm_config_legacy_peer_deps: "true",
  npm_config_audit: "false",
};

/** An empty cache: whatever the package lacks, Deno has nowhere to find. */
function withNothingCached(prefix) {
  return { ...env, DENO_DIR: join(prefix, "deno-cache") };
}

function writePackage(folder, fields) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify(fields));
}

async function checkFindingDeno(project, command) {
  const node = (await succeed(["node", "-p", "process.execPath"])).trim();
  const withoutPath = [[node, ...command, "--version"], { env: { PATH: project } }];
  const { code, stderr } = await start(...withoutPath).ended;
  assertEquals(code, 2);
  assertStringIncludes(stderr, "npm install -g deno");

  const binary = `@deno/${process.platform}-${process.arch}`;
  const modules = join(project, "node_modules");
  writePackage(join(modules, "deno"), { optionalDependencies: { [binary]: "*" } });
  writePackage(join(modules, binary), {});
  symlinkSync(Deno.execPath(), join(modules, binary, "deno"));
  assertEquals((await succeed(...withoutPath)).trim(), VERSION);
}

async function checkLibrary(project) {
  const useEngine = `
    import { Layout } from "spanscape/engine";
    const layout = new Layout();
    layout.addEdge("a", "b");
    while (layout.step());
    console.log(layout.position("a").length);`;
  const node = ["node", "--input-type=module"];
  assertEquals(await succeed(node, { cwd: project, input: useEngine }), "2\n");

  const hono = dirname(dirname(new URL(import.meta.resolve("hono")).pathname));
  cpSync(hono, join(project, "node_modules", "hono"), { recursive: true });
  writeFileSync(
    join(project, "host.js"),
    `import { Hono } from "hono";
    import { createSpanscape } from "spanscape";
    await using map = await createSpanscape();
    const host = new Hono().route("/map", map);
    await host.request("/map/api/calls", { method: "POST", body: '{"source":"a","target":"b"}' });
    while (!map.parts.status().layout.resting) await new Promise((done) => setTimeout(done, 20));
    const { nodes } = await (await host.request("/map/api/graph")).json();
    console.log((await host.request("/map/main.js")).status, nodes[1].position.length);`,
  );
  const deno = [Deno.execPath(), "run", "--allow-read", "--allow-env", "host.js"];
  assertEquals(await succeed(deno, { cwd: project }), "200 2\n");
}

Deno.test("package.json and deno.json have one version", () => {
  assertEquals(manifest.version, VERSION);
});

testWithPrograms(["npm"], "the package from npm pack works outside the checkout", async (test) => {
  using project = temporaryFolder();
  {
    using checkout = freshCheckout();
    await succeed(["npm", "pack", "--pack-destination", project.path], { cwd: checkout.path, env });
  }
  writePackage(project.path, { type: "module" });
  await succeed(["npm", "install", `./spanscape-${VERSION}.tgz`], { cwd: project.path, env });
  const command = [join(project.path, "node_modules", ".bin", "spanscape")];
  const offline = withNothingCached(project.path);

  await test.step("it maps and lays out files", () => checkFileCommands(command, offline));
  await test.step("it serves the page", () => checkServing(command, offline));
  await test.step("it runs the shop", () => checkShop(command, offline));
  await test.step("it finds Deno, or says how to get it", () =>
    checkFindingDeno(project.path, command));
  await test.step("it is a library too", () => checkLibrary(project.path));
  await test.step("it credits what it bundles, and names no folder of this machine", () => {
    const folder = join(project.path, "node_modules", "spanscape", "dist", "program");
    const read = (name) => readFileSync(join(folder, name), "utf8");
    assertStringIncludes(read("THIRD-PARTY-NOTICES.txt"), "pixi.js");
    for (const name of readdirSync(folder)) {
      for (const path of [ROOT, "spanscape-test-", "deno/npm/"]) {
        assert(!read(name).includes(path), `${name} names ${path}`);
      }
    }
  });
});

testWithPrograms(["npm", "git"], "a global install from a git URL works too", async () => {
  using prefix = temporaryFolder();
  {
    using repository = freshCheckout();
    const git = (...args) => succeed(["git", ...args], { cwd: repository.path });
    await git("init", "--quiet");
    await git("add", ".");
    const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
    await git(...author, "commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message=Sources");
    const url = `git+${pathToFileURL(repository.path)}`;
    const install = ["npm", "install", "--global", "--install-links", "--prefix", prefix.path, url];
    await succeed(install, { cwd: prefix.path, env });
  }
  await checkServing([join(prefix.path, "bin", "spanscape")], withNothingCached(prefix.path));
});
