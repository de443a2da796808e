// A bundle holds other people's packages, and their licences ask that their notices go along.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

interface ModuleGraph {
  modules: { npmPackage?: string }[];
  npmPackages: Record<string, { dependencies: string[]; localPath: string }>;
}

async function moduleGraph(root: string, entry: string): Promise<ModuleGraph> {
  const args = ["info", "--quiet", "--json", entry];
  const options = { args, cwd: root, stderr: "inherit" } as const;
  const { success, stdout } = await new Deno.Command(Deno.execPath(), options).output();
  if (!success) throw new Error(`Cannot list the packages that ${entry} uses`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), "utf8").trim();
  const { name, version, license, author } = JSON.parse(read("package.json"));
  const files = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
  const credit = author ? `, by ${author.name ?? author}` : "";
  return [`${name} ${version} (${license})${credit}`, ...files.map(read)].join("\n\n");
}

/** The licence of every npm package that the entries import, directly or not. */
export async function thirdPartyNotices(root: string, entries: string[]): Promise<string> {
  const folders = new Set<string>();
  for (const entry of entries) {
    const { modules, npmPackages } = await moduleGraph(root, entry);
    const used = new Set(modules.flatMap(({ npmPackage }) => npmPackage ?? []));
    for (const id of used) {
      folders.add(npmPackages[id].localPath);
      for (const dependency of npmPackages[id].dependencies) used.add(dependency);
    }
  }
  return [...folders].map(noticeOf).sort().join(`\n\n${"-".repeat(80)}\n\n`) + "\n";
}
