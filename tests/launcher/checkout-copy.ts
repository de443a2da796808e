import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../support/processes.ts";

const LEFT_OUT = [".git", "dist", "node_modules", "tests", "bench", "interop", "docs"];

/** The sources as a fresh clone has them, with nothing built. */
export function freshCheckout() {
  const folder = temporaryFolder();
  for (const name of readdirSync(ROOT).filter((name) => !LEFT_OUT.includes(name))) {
    const filter = (path) => !path.endsWith(join("kernel", "built.ts"));
    cpSync(join(ROOT, name), join(folder.path, name), { recursive: true, filter });
  }
  return folder;
}
