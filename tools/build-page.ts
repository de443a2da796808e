import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { BuildTarget } from "./build-target.ts";

/**
 * What PixiJS can load on demand and the page never asks for. One such import is enough to keep the
 * bundler from dropping any unused code that it reaches.
 */
const NEVER_LOADED = [
  "./browserAll.mjs",
  "./webworkerAll.mjs",
  "./gpu/WebGPURenderer.mjs",
  "./gl/WebGLRenderer.mjs",
  "./canvas/CanvasRenderer.mjs",
  "../BitmapFont.mjs",
];

async function bundleScript(root: string, output: string): Promise<void> {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "bundle",
      "--quiet",
      "--platform=browser",
      "--minify",
      ...NEVER_LOADED.map((path) => `--external=${path}*`),
      "-o",
      output,
      "web/main.tsx",
    ],
    cwd: root,
  }).output();
  if (!success) throw new Error(`Cannot bundle the page:\n${new TextDecoder().decode(stderr)}`);
}

/** Each sheet names its cascade layer, and a later layer wins whatever the order of the files. */
function joinStyles(folder: string): string {
  const sheets = readdirSync(folder).sort().map((name) => readFileSync(join(folder, name), "utf8"));
  return ["@layer base, parts, small;", ...sheets].join("\n");
}

const page: BuildTarget = {
  name: "page",
  inputs: ["web", "topology", "server/stream/protocol.ts", "tools/build-page.ts", "deno.json"],
  output: "dist/page/index.html",
  async build(root: string): Promise<void> {
    const folder = join(root, "dist/page");
    mkdirSync(folder, { recursive: true });
    await bundleScript(root, join(folder, "main.js"));
    writeFileSync(join(folder, "main.css"), joinStyles(join(root, "web/styles")));
    for (const name of ["icon.svg", "index.html"]) {
      copyFileSync(join(root, "web", name), join(folder, name));
    }
  },
};

export default page;
