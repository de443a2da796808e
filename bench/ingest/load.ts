// Sends requests to a server on loopback, and reads what they cost it from /proc.
import { existsSync } from "node:fs";
import { hasSharedData, MISSING_DATA } from "../../tests/support/shared-data.ts";

const MS_PER_CLOCK_TICK = 10;

export interface Target {
  url: string;
  pid: number;
}

/** Why these suites cannot run here, if they cannot. */
export function obstacle(): string | undefined {
  if (!hasSharedData) return MISSING_DATA;
  return existsSync("/proc/self/stat") ? undefined : "needs Linux's /proc";
}

/** User and system time of all the threads of a process. */
export function cpuMs(pid: number): number {
  const stat = Deno.readTextFileSync(`/proc/${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return (Number(fields[11]) + Number(fields[12])) * MS_PER_CLOCK_TICK;
}

/** `VmRSS` is the resident memory now, and `VmHWM` the most that it has been. */
export function megabytes(pid: number, field: "VmRSS" | "VmHWM"): number {
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) * 1024 / 1e6;
}

/** Posts in order from some senders at once. Like an exporter, it sends again after a 503. */
export async function postAll(
  { url }: Target,
  requests: Uint8Array<ArrayBuffer>[],
  senders: number = 1,
): Promise<void> {
  const headers = { "content-type": "application/x-protobuf" };
  const queue = requests.values();
  const send = async (): Promise<void> => {
    for (let body = queue.next().value; body;) {
      const response = await fetch(`${url}/v1/traces`, { method: "POST", headers, body });
      const reply = await response.text();
      if (response.ok) body = queue.next().value;
      else if (response.status === 503) await new Promise((resolve) => setTimeout(resolve, 20));
      else throw new Error(`The server answered ${response.status}: ${reply}`);
    }
  };
  await Promise.all(Array.from({ length: senders }, send));
}

export async function spawnBodyReader(): Promise<Target & AsyncDisposable> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-net", import.meta.resolve("./body-reader.ts")],
    env: { NO_COLOR: "1" },
    stdout: "piped",
  }).spawn();
  const { value } = await child.stdout.getReader().read();
  return {
    url: `http://127.0.0.1:${parseInt(new TextDecoder().decode(value))}`,
    pid: child.pid,
    [Symbol.asyncDispose]: () => child[Symbol.asyncDispose](),
  };
}
