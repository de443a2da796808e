import { resolve } from "node:path";
import { checkCommand } from "../../cli/check.ts";
import { defaultDataFolder } from "../../cli/data-folder.ts";
import { graphCommand } from "../../cli/graph.ts";
import { layoutCommand } from "../../cli/layout.ts";
import { serveCommand } from "../../cli/serve.ts";
import { permissionFlags } from "../../launcher/permissions.ts";
import { assert, assertEquals } from "../assert.ts";
import { ROOT, succeed } from "../support/processes.ts";

function granted(line) {
  const flags = permissionFlags(line ? line.split(" ") : [], "/own");
  return Object.fromEntries(flags.flatMap((flag) => {
    const [, what, items] = /^--allow-(\w+)=(.*)/.exec(flag) ?? [];
    return what ? [[what, items.split(",")]] : [];
  }));
}

Deno.test("commands that read files get neither the network nor a place to write", () => {
  const { read, env: _, ...others } = granted("check a.json --against=../map.json -- -b.json");
  assertEquals(others, {});
  for (const path of ["a.json", "../map.json", "-b.json"]) assert(read.includes(resolve(path)));
});

Deno.test("serve may write to its data folder alone", () => {
  assertEquals(granted("").write, [defaultDataFolder()]);
  assertEquals(granted("serve --data one --data=two").write, [resolve("two")]);
  assertEquals(granted("--data :memory:").write, undefined);
  assertEquals(granted("--demo shop").write, undefined);
  assertEquals(granted("--demo shop --data kept").write, [resolve("kept")]);
});

Deno.test("serve gets loopback and the address it is given", () => {
  const beyondLoopback = (line) => granted(line).net.slice(3);
  assertEquals(granted("serve").net, ["127.0.0.1", "[::1]", "localhost"]);
  assertEquals(beyondLoopback("--host 0.0.0.0"), ["0.0.0.0"]);
  assertEquals(beyondLoopback("--host ::"), ["[::]"]);
  assertEquals(beyondLoopback("--host=[::]"), ["[::]"]);
  assertEquals(beyondLoopback("--host a,b"), []);
});

Deno.test("after each flag of each command, the files and nothing else can be read", () => {
  for (const command of [serveCommand(), graphCommand(), layoutCommand(), checkCommand()]) {
    for (const { long, flags, required } of command.options) {
      const line = `${command.name()} --data=:memory: ${long} ${required ? "value " : ""}file`;
      const isPath = /<(file|folder|.*\.json)>/.test(flags);
      const expected = [
        "/own",
        resolve(command.name()),
        resolve("file"),
        ...isPath ? [resolve("value")] : [],
      ];
      assertEquals(granted(line).read, expected, line);
    }
  }
});

Deno.test("Deno reads the flags as they are meant", async () => {
  const asks = [
    { name: "read", path: "in/a,b.json" },
    { name: "env", variable: "SPANSCAPE_PORT" },
    { name: "read", path: "b.json" },
    { name: "read", path: "." },
    { name: "write", path: "in/a,b.json" },
    { name: "env", variable: "PATH" },
    { name: "net" },
    { name: "run" },
    { name: "ffi" },
  ];
  const input = `console.log(${JSON.stringify(asks)}.map((ask) =>
    +(Deno.permissions.querySync(ask).state === "granted")).join(""))`;
  const flags = permissionFlags(["graph", "in/a,b.json"], "/own");
  const answers = await succeed([Deno.execPath(), "run", "--no-config", ...flags, "-"], { input });
  assertEquals(answers.trim(), "110000000");
});

Deno.test("without HOME the program may still ask where the data folder is", async () => {
  const home = Deno.env.get("HOME");
  Deno.env.delete("HOME");
  const [flags, folder] = [permissionFlags([], ROOT), defaultDataFolder()];
  if (home !== undefined) Deno.env.set("HOME", home);
  const input = `import { defaultDataFolder } from "${
    import.meta.resolve("../../cli/data-folder.ts")
  }";
    console.log(defaultDataFolder())`;
  const command = [Deno.execPath(), "run", "--no-config", ...flags, "-"];
  assertEquals((await succeed(command, { input, env: { HOME: "" } })).trim(), folder);
});
