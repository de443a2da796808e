import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { assert } from "../assert.ts";
import { eventually } from "./eventually.ts";

export const ROOT = dirname(dirname(import.meta.dirname!));

export function isInstalled(program) {
  return (Deno.env.get("PATH") ?? "").split(delimiter).some((at) => existsSync(join(at, program)));
}

/** Like `Deno.test`, but skipped with a message where one of the programs is absent. */
export function testWithPrograms(programs, name, fn) {
  const missing = programs.filter((program) => !isInstalled(program)).join(" and ");
  Deno.test({
    name: missing ? `${name} (skipped: needs ${missing})` : name,
    ignore: !!missing,
    fn,
  });
}

/** For a program that must know its own address before it listens. */
export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

export function temporaryFolder() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "spanscape-test-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Starts a program and gathers what it prints. Disposal stops it. */
export function start([program, ...args], { input = undefined, ...options } = {}) {
  const stdin = input === undefined ? "null" : "piped";
  const child = new Deno.Command(program, {
    args,
    stdin,
    stdout: "piped",
    stderr: "piped",
    ...options,
    env: { NO_COLOR: "1", ...options.env },
  }).spawn();
  const printed = { stdout: "", stderr: "" };
  const gather = async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) {
      printed[name] += text;
    }
  };
  const fed = input === undefined || new Blob([input]).stream().pipeTo(child.stdin);
  let hasEnded = false;
  const ended = Promise.all([child.status, gather("stdout"), gather("stderr"), fed])
    .then(([{ code, signal }]) => {
      hasEnded = true;
      return { code, signal, ...printed };
    });
  const stop = (signal = "SIGTERM") => {
    try {
      child.kill(signal);
    } catch {
      // It has ended already.
    }
    return ended;
  };
  return {
    pid: child.pid,
    printed,
    ended,
    stop,
    /** The first match of `pattern` in what it prints. */
    async says(pattern) {
      const find = () => pattern.exec(printed.stdout + printed.stderr);
      await eventually(() => assert(find() || hasEnded, `No ${pattern} in: ${printed.stderr}`));
      assert(find(), `It ended without ${pattern}: ${printed.stderr}`);
      return find();
    },
    [Symbol.asyncDispose]: () => stop(),
  };
}

/** Runs a program that must succeed, and returns its standard output. */
export async function succeed(command, options?) {
  const { code, stdout, stderr } = await start(command, options).ended;
  assert(code === 0, `${command.join(" ")} ended with status ${code}:\n${stdout}${stderr}`);
  return stdout;
}
