// Bundles the program, its workers, the library and the Node launcher into dist/program/, which
// with dist/page/ is all that the npm package holds. `deno task package` builds those first.
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { thirdPartyNotices } from "./third-party.ts";

const ROOT = dirname(import.meta.dirname!);
const OUTPUT = join(ROOT, "dist", "program");
const SOURCES = "main.ts mod.ts cli demo engine ingest server topology deno.json deno.lock".split(
  " ",
);
/** Hono matches routes through a private symbol, so a host and its guest must share one copy. */
const SHARED_WITH_HOST = ["hono", "hono/*"];
const OWN_URL = /new URL\(\s*"([^"]+)",\s*import\.meta\.url,?\s*\)/g;

async function bundle(cwd: string, ...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    // Unminified, a bundle would name the folders of the machine that made it.
    args: ["bundle", "--quiet", "--minify", "--keep-names", ...args],
    cwd,
  }).output();
  if (!success) throw new Error(`Cannot bundle:\n${new TextDecoder().decode(stderr)}`);
}

/**
 * The bundler leaves `new URL(path, import.meta.url)` as it is. This points each at where its
 * target will be, and returns the workers among the targets, by their names in the bundle.
 */
function redirectUrls(copy: string): Map<string, string> {
  const workers = new Map<string, string>();
  for (const file of fs.readdirSync(copy, { recursive: true, encoding: "utf8" })) {
    if (!file.endsWith(".ts")) continue;
    const text = fs.readFileSync(join(copy, file), "utf8").replace(OWN_URL, (_, path: string) => {
      const target = join(dirname(file), path).replaceAll("\\", "/");
      if (target.endsWith(".ts")) {
        const name = target.slice(0, -".ts".length).replaceAll("/", "-");
        workers.set(name, target);
        return `new URL("./${name}.js", import.meta.url)`;
      }
      if (target.startsWith("dist/")) return `new URL("../../${target}", import.meta.url)`;
      throw new Error(`${file} refers to ${target}, which the package does not hold`);
    });
    fs.writeFileSync(join(copy, file), text);
  }
  return workers;
}

function prepend(path: string, line: string): void {
  fs.writeFileSync(path, `${line}\n${fs.readFileSync(path, "utf8")}`);
}

async function bundleFrom(copy: string): Promise<void> {
  for (const source of SOURCES) {
    fs.cpSync(join(ROOT, source), join(copy, source), { recursive: true });
  }
  const workers = redirectUrls(copy);
  // Entries side by side give a flat folder, so any chunk finds the workers and the page.
  for (const [name, path] of workers) {
    fs.writeFileSync(join(copy, `${name}.ts`), `import "./${path}";\n`);
  }
  const entries = ["main", ...workers.keys()].map((name) => `${name}.ts`);
  const launcher = join(OUTPUT, "spanscape.js");
  await Promise.all([
    bundle(copy, "--code-splitting", `--outdir=${OUTPUT}`, ...entries),
    bundle(copy, `--output=${OUTPUT}/mod.js`, "mod.ts", "--external", ...SHARED_WITH_HOST),
    bundle(copy, `--output=${OUTPUT}/engine.js`, "--platform=browser", "engine/mod.ts"),
    bundle(ROOT, `--output=${launcher}`, "launcher/installed.ts"),
  ]);
  // When it splits code, the bundler leaves CommonJS packages no way to reach `node:` modules.
  for (const path of fs.readdirSync(OUTPUT).map((name) => join(OUTPUT, name))) {
    if (fs.readFileSync(path, "utf8").includes("Dynamic require of")) {
      prepend(path, "var require = (name) => globalThis.process.getBuiltinModule(name);");
    }
  }
  prepend(launcher, "#!/usr/bin/env node");
  fs.chmodSync(launcher, 0o755);
}

fs.rmSync(OUTPUT, { recursive: true, force: true });
const copy = Deno.makeTempDirSync({ prefix: "spanscape-package-" });
try {
  await bundleFrom(copy);
} finally {
  fs.rmSync(copy, { recursive: true });
}
const notices = await thirdPartyNotices(ROOT, ["main.ts", "web/main.tsx"]);
fs.writeFileSync(join(OUTPUT, "THIRD-PARTY-NOTICES.txt"), notices);
console.error(`Bundled into ${relative(ROOT, OUTPUT)}`);
