// Real traces and benchmark graphs are other people's work, so they live outside the repository.
import { existsSync } from "node:fs";
import { join } from "node:path";

const folder = Deno.env.get("SPANSCAPE_TEST_DATA") ??
  join(import.meta.dirname!, "../../../shared/data");

export const hasSharedData: boolean = existsSync(folder);

export const MISSING_DATA: string =
  "needs the shared data folder (../shared/data, or SPANSCAPE_TEST_DATA)";

/** The path of a file in the data folder, such as `graphs/crack.edges`. */
export function sharedPath(name: string): string {
  return join(folder, name);
}

/** Like `Deno.test`, but skipped with a message where the data folder is absent. */
export function testWithSharedData(
  name: string,
  fn: (context: Deno.TestContext) => void | Promise<void>,
): void {
  Deno.test({
    name: hasSharedData ? name : `${name} (skipped: ${MISSING_DATA})`,
    ignore: !hasSharedData,
    fn,
  });
}
