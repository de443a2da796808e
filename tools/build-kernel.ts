// Compiles the layout engine's WebAssembly kernel and wraps it in a module, so that the engine
// needs no file access and survives bundling.
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { BuildTarget } from "./build-target.ts";

const SOURCES = "engine/kernel/assembly";
const OUTPUT = "engine/kernel/built.ts";

const FLAGS = [
  ["--optimizeLevel", "3"],
  ["--enable", "simd,threads"],
  ["--runtime", "stub"],
  ["--noAssert", "--importMemory", "--sharedMemory", "--noExportMemory"],
  ["--initialMemory", "1", "--maximumMemory", "65536"],
].flat();

async function compile(root: string): Promise<Uint8Array> {
  const asc = await import("assemblyscript/asc");
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main(
    [`${SOURCES}/index.ts`, "--baseDir", root, "--outFile", "kernel.wasm", ...FLAGS],
    {
      writeFile(_name: string, contents: Uint8Array | string): void {
        if (typeof contents !== "string") binary = contents;
      },
    },
  );
  if (error || !binary) throw new Error(`Cannot compile the layout kernel:\n${stderr}`);
  return binary;
}

const kernel: BuildTarget = {
  name: "kernel",
  inputs: [SOURCES, "tools/build-kernel.ts"],
  output: OUTPUT,
  async build(root: string): Promise<void> {
    const base64 = Buffer.from(await compile(root)).toString("base64");
    writeFileSync(
      join(root, OUTPUT),
      `// Made from ${SOURCES}/ by \`deno task build\`.\n` +
        `export const KERNEL_BASE64: string = "${base64}";\n`,
    );
  },
};

export default kernel;
