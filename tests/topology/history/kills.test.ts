// The real `serve` command, stopped by real signals.
import { DatabaseSync } from "node:sqlite";
import { assert, assertEquals, assertGreaterOrEqual, assertMatch } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { tempFolder } from "../../support/recorded.ts";
import { runCli, spawnServer } from "../../support/server.ts";

const ignore = Deno.build.os === "windows";

const record = (source, target, count = 1) => ({ source, target, count, durationMs: 12 });
const callsOn = ({ edges }) => edges.reduce((sum, { calls }) => sum + calls, 0);

function assertWhole(file) {
  const db = new DatabaseSync(file);
  assertEquals(db.prepare("PRAGMA integrity_check").get().integrity_check, "ok");
  db.close();
}

Deno.test(
  "after SIGINT and SIGTERM nothing is missing, and nodes are in their places",
  { ignore },
  async () => {
    using folder = tempFolder();
    let server = await spawnServer(["--data", folder.path]);
    try {
      for (const signal of ["SIGINT", "SIGTERM"]) {
        await server.post("/api/calls", [record("web", "cart"), record("cart", signal)]);
        const before = await server.restingMap();
        await server.post("/api/calls", [record("web", "cart", 7)]);
        assertEquals((await server.stop(signal)).code, 0);
        assertEquals([...Deno.readDirSync(folder.path)].map(({ name }) => name), [
          "history.sqlite",
        ]);

        server = await spawnServer(["--data", folder.path]);
        const after = await server.restingMap();
        assertEquals(after.nodes, before.nodes);
        assertEquals(callsOn(after), callsOn(before) + 7);
      }
    } finally {
      await server.close();
    }
  },
);

Deno.test(
  "after kill -9 under load the file is whole, and lacks five seconds at most",
  { ignore },
  async () => {
    using folder = tempFolder();
    const batch = Array.from({ length: 200 }, (_, i) => record(`a${i % 10}`, `b${i % 19}`));
    const acknowledgedAtMs = [];
    {
      await using server = await spawnServer(["--data", folder.path]);
      // No query is made, since one would prompt a write.
      while (performance.now() - (acknowledgedAtMs[0] ?? Infinity) < 5500) {
        assert((await server.post("/api/calls", batch)).ok);
        acknowledgedAtMs.push(performance.now());
      }
      assertEquals((await server.stop("SIGKILL")).signal, "SIGKILL");
    }
    const owed = acknowledgedAtMs.filter((ms) => ms < acknowledgedAtMs.at(-1) - 5000).length;
    {
      await using server = await spawnServer(["--data", folder.path]);
      const calls = callsOn(await server.getJson("/api/graph"));
      assertGreaterOrEqual(calls, owed * batch.length);
      assertGreaterOrEqual(acknowledgedAtMs.length * batch.length, calls);
      assertEquals(calls % batch.length, 0);

      const second = await runCli([
        "serve",
        "--port",
        "0",
        "--grpc-port",
        "off",
        "--data",
        folder.path,
      ]);
      assertEquals(second.code, 2);
      assertMatch(second.stderr, /in use by another process/);
      assertEquals((await server.getJson("/api/status")).history.on, true);
      await server.stop("SIGKILL");
    }
    assertWhole(folder.file);
  },
);

function hasPrlimit() {
  try {
    return new Deno.Command("prlimit", { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

Deno.test("when the disk takes no more, the live map goes on (skipped without `prlimit`)", {
  ignore: !hasPrlimit(),
}, async () => {
  using folder = tempFolder();
  {
    await using server = await spawnServer(["--data", folder.path]);
    await server.post("/api/calls", [record("stored", "before")]);
    await server.getJson(`/api/graph?at=${new Date().toISOString()}`);
    // From here on, the server's writes past the start of any file fail.
    await new Deno.Command("prlimit", { args: [`--pid=${server.pid}`, "--fsize=1"] }).output();
    await server.post("/api/calls", [record("only", "live")]);
    const { reason } = await eventually(async () => {
      const { history } = await server.getJson("/api/status");
      assertEquals(history.on, false);
      return history;
    });
    assertMatch(reason, /disk is full/);
    await server.post("/api/calls", [record("only", "live")]);
    assertEquals(callsOn(await server.getJson("/api/graph")), 3);
    assertMatch(server.stderr(), /History is off/);
  }
  await using server = await spawnServer(["--data", folder.path]);
  assertEquals((await server.getJson("/api/graph")).edges.map(({ source }) => source), ["stored"]);
});
