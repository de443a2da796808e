// `deno task cli`: builds what is stale, and becomes the program, with only the permissions it needs.
import "../tools/build.ts";
import { commandFor, returnToUsersFolder } from "./checkout.ts";
import { runInOurStead } from "./child.ts";

const C_LIBRARIES: Record<string, string> = { linux: "libc.so.6", darwin: "libSystem.B.dylib" };

/** Leaves no launcher in memory, nor in the way of signals. Returns only where it cannot be done. */
function replaceThisProcess(command: string[]): void {
  const words = command.map((word) => new TextEncoder().encode(`${word}\0`));
  const addresses = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
  const argv = new BigUint64Array([...addresses, 0n]);
  try {
    const { symbols } = Deno.dlopen(C_LIBRARIES[Deno.build.os], {
      execv: { parameters: ["buffer", "buffer"], result: "i32" },
    });
    symbols.execv(words[0], argv);
  } catch {
    // No such library on this system.
  }
}

returnToUsersFolder();
const command = commandFor(Deno.args);
replaceThisProcess(command);
await runInOurStead(command);
