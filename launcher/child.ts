// Runs the program as a child that stands in for this process. Runs under Node and Deno.
import { type ChildProcess, spawn } from "node:child_process";
import { constants } from "node:os";
import process from "node:process";

export const STOP_SIGNALS: NodeJS.Signals[] = process.platform === "win32"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP"];

export interface Child {
  stop(signal: NodeJS.Signals): void;
  /** As a shell reports it: 128 and the signal's number, where one ended it. */
  status: Promise<number>;
}

/** The descriptors behind a shell's `<(command)`, which Node would not hand down by itself. */
export function namedDescriptors(args: string[]): number[] {
  return args.flatMap((arg) => /\/dev\/fd\/(\d{1,3})$/.exec(arg)?.slice(1).map(Number) ?? []);
}

export function startChild([file, ...args]: string[]): Child {
  const kept = [0, 1, 2, ...namedDescriptors(args)];
  const stdio = Array.from(
    { length: Math.max(...kept) + 1 },
    (_, descriptor) => kept.includes(descriptor) ? descriptor : "ignore",
  );
  const child: ChildProcess = spawn(file, args, { stdio });
  return {
    stop(signal): void {
      // On Windows a signal kills outright, and the console has told the child of Ctrl+C already.
      if (process.platform !== "win32" || signal === "SIGTERM") child.kill(signal);
    },
    status: new Promise((resolve, reject) => {
      child.on("error", reject);
      child.on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
    }),
  };
}

/** Passes signals on to the child, and exits with its status. */
export async function runInOurStead(command: string[]): Promise<never> {
  const child = startChild(command);
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.stop(signal));
  process.exit(await child.status);
}
