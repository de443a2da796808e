// The installed `spanscape` command. Node runs this, bundled, and it hands over to Deno.
import { accessSync, constants } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { namedDescriptors, runInOurStead } from "./child.ts";
import { permissionFlags, withPlainPaths } from "./permissions.ts";

const EXECUTABLE = process.platform === "win32" ? "deno.exe" : "deno";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Where the `deno` package keeps its binary, whether or not its install script was let run. */
function packagedFolders(): string[] {
  try {
    const manifest = createRequire(import.meta.url).resolve("deno/package.json");
    const require = createRequire(manifest);
    const binaries = Object.keys(require(manifest).optionalDependencies)
      .filter((name) => name.includes(`${process.platform}-${process.arch}`));
    const searched = require.resolve.paths("deno") ?? [];
    return searched.flatMap((modules) => binaries.map((name) => join(modules, name)));
  } catch {
    return [];
  }
}

const deno = [...packagedFolders(), ...process.env.PATH?.split(delimiter) ?? []]
  .filter(Boolean).map((folder) => join(folder, EXECUTABLE)).find(isExecutable);
if (deno === undefined) {
  console.error("error: Spanscape runs on Deno, which was not found. Run: npm install -g deno");
  process.exit(2);
}

const programFolder = dirname(fileURLToPath(import.meta.url));
const args = withPlainPaths(process.argv.slice(2));
const command = [
  deno,
  "run",
  // The user's folder may hold a Deno project of its own, and nothing may be fetched.
  ...["--no-config", "--no-lock", "--no-remote", "--no-npm"],
  ...permissionFlags(args, dirname(programFolder)),
  join(programFolder, "main.js"),
  ...args,
];
process.env.DENO_NO_UPDATE_CHECK = "1";
process.env.DENO_NO_PACKAGE_JSON = "1";

// Where Node can replace itself, no launcher stays in memory.
type Execve = (file: string, args: string[], env: NodeJS.ProcessEnv) => never;
const { execve } = process as { execve?: Execve };
if (process.platform !== "win32" && namedDescriptors(args).length === 0) {
  execve?.(deno, command, process.env);
}
await runInOurStead(command);
