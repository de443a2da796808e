// Builds the kernel and the page, each only when it is missing or older than its sources.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { BuildTarget } from "./build-target.ts";

const root = dirname(import.meta.dirname!);

function filesOf(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).sort().flatMap((name) => filesOf(join(path, name)));
}

function fingerprint(target: BuildTarget): string {
  return target.inputs.flatMap((input) => filesOf(join(root, input))).map((path) => {
    const { size, mtimeMs } = statSync(path);
    return `${path.slice(root.length)} ${size} ${mtimeMs}`;
  }).join("\n");
}

async function buildIfStale(target: BuildTarget): Promise<void> {
  const stamp = join(root, "dist", `${target.name}.stamp`);
  const current = fingerprint(target);
  const isBuilt = existsSync(join(root, target.output)) && existsSync(stamp);
  if (isBuilt && readFileSync(stamp, "utf8") === current) return;
  console.error(`Building the ${target.name}…`);
  mkdirSync(dirname(stamp), { recursive: true });
  await target.build(root);
  writeFileSync(stamp, current);
}

for (const name of ["kernel", "page"]) {
  const path = new URL(`build-${name}.ts`, import.meta.url);
  if (existsSync(path)) await buildIfStale((await import(path.href)).default);
}
