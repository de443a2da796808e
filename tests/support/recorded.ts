import { History } from "../../topology/history/history.ts";
import { Topology } from "../../topology/topology.ts";
import { assertEquals } from "../assert.ts";
import { DAY, SECOND, T0 } from "./calls.ts";

/** A topology with its history, started as the server starts them, on a clock that tests move. */
export async function startRecorded(
  { folder = ":memory:", nowMs = T0, retainMs = 7 * DAY, maxBytes, skipFiles, ...limits } = {},
) {
  const failures = [];
  const onFailure = (reason) => failures.push(reason);
  const history = await History.open(folder, { retainMs, maxBytes, onFailure });
  const topology = new Topology(limits);
  const places = await history.restore(topology, nowMs, { skipFiles });
  history.record(topology, nowMs);
  const system = {
    history,
    topology,
    places,
    failures,
    nowMs,
    add: (call) => topology.addCall(call, system.nowMs),
    /** Lets time pass, calling `each` at the start of every step. */
    pass(ms, each = () => {}, stepMs = SECOND) {
      for (const endMs = system.nowMs + ms; system.nowMs < endMs;) {
        each();
        system.nowMs = Math.min(endMs, system.nowMs + stepMs);
        topology.tick(system.nowMs);
        history.tick(system.nowMs);
      }
    },
    async [Symbol.asyncDispose]() {
      await history.close(system.nowMs);
      assertEquals(failures, []);
    },
  };
  return system;
}

export function tempFolder() {
  const path = Deno.makeTempDirSync({ prefix: "spanscape-history-" });
  return {
    path,
    file: `${path}/history.sqlite`,
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
