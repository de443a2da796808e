// Builds the other languages' programs into a cache folder outside the tree, and again only when
// their sources change.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { Unavailable } from "./check.ts";

const CACHE = join(
  Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache"),
  "spanscape/interop",
);
const STAMP = ".built-from";
const GO_BUILD = ["go", "build", "-trimpath", "-ldflags=-s", "-o", "program"];

const RECIPES = {
  "collector": [[...GO_BUILD, "."]],
  "h2spec": [[...GO_BUILD, "github.com/summerwind/h2spec/cmd/h2spec"]],
  "sdks/go": [[...GO_BUILD, "."]],
  "sdks/javascript": [["npm", "install", "--no-audit", "--no-fund", "--ignore-scripts"]],
  "sdks/python": [
    ["python3", "-m", "venv", "venv"],
    ["venv/bin/pip", "install", "--quiet", "--requirement", "requirements.txt"],
  ],
  "sdks/java": [
    ["mvn", "--batch-mode", "--quiet", "dependency:copy-dependencies", "-DoutputDirectory=jars"],
    ["javac", "-cp", "jars/*", "Hop.java"],
  ],
};

export type Build = keyof typeof RECIPES;

function fingerprint(source: string): string {
  const hash = createHash("sha256");
  for (const name of readdirSync(source).sort()) hash.update(readFileSync(join(source, name)));
  return hash.digest("hex");
}

/** Returns the folder that holds the result. Throws Unavailable where a toolchain is absent. */
export async function build(name: Build): Promise<string> {
  const source = join(import.meta.dirname!, name);
  const folder = join(CACHE, name);
  const stamp = join(folder, STAMP);
  const wanted = fingerprint(source);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return folder;

  console.error(`Building interop/${name} in ${folder}. The first time can take some minutes.`);
  rmSync(folder, { recursive: true, force: true });
  cpSync(source, folder, { recursive: true });
  for (const [tool, ...args] of RECIPES[name]) {
    const path = tool.includes("/") ? join(folder, tool) : tool;
    let output: Deno.CommandOutput;
    try {
      output = await new Deno.Command(path, { args, cwd: folder }).output();
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      throw new Unavailable(`${tool} is not installed`);
    }
    if (output.success) continue;
    const said = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
    throw new Error(`${tool} ${args.join(" ")} failed in ${folder}:\n${said.join("")}`);
  }
  writeFileSync(stamp, wanted);
  return folder;
}
