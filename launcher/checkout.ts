// How the program is run from a checkout.
import { dirname, join } from "node:path";
import { permissionFlags, withPlainPaths } from "./permissions.ts";

export const ROOT: string = dirname(import.meta.dirname!);

/** Tasks run in the checkout, but the user's relative paths mean the folder they typed them in. */
export function returnToUsersFolder(): void {
  const folder = Deno.env.get("INIT_CWD");
  if (folder) Deno.chdir(folder);
}

export function commandFor(typed: string[]): string[] {
  const args = withPlainPaths(typed);
  const config = `--config=${join(ROOT, "deno.json")}`;
  const permissions = permissionFlags(args, ROOT);
  return [
    Deno.execPath(),
    "run",
    "--quiet",
    config,
    ...permissions,
    join(ROOT, "main.ts"),
    ...args,
  ];
}
