import { DatabaseSync } from "node:sqlite";
import { History, HistoryError } from "../../../topology/history/history.ts";
import { Database } from "../../../topology/history/store/database.ts";
import { explainFailure } from "../../../topology/history/store/failures.ts";
import { MIGRATIONS } from "../../../topology/history/store/schema.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertRejects,
  assertThrows,
} from "../../assert.ts";
import { call, DAY, HOUR, MINUTE, pairsOf, T0 } from "../../support/calls.ts";
import { startRecorded, tempFolder } from "../../support/recorded.ts";

const FIRST_FORMAT = new URL("../../fixtures/history/format-1.sqlite", import.meta.url);
const NOBODY = 65534;

const open = (folder) => History.open(folder, { retainMs: DAY, onFailure() {} });

function usedFolder() {
  const folder = tempFolder();
  Deno.writeFileSync(folder.file, Deno.readFileSync(FIRST_FORMAT));
  return folder;
}

function runSql(file, sql) {
  const db = new DatabaseSync(file);
  db.exec(sql);
  db.close();
}

Deno.test("a file of the first format opens, with all that it holds", async () => {
  using folder = usedFolder();
  await using system = await startRecorded({ folder: folder.path, nowMs: T0 + 2 * DAY });
  const { topology, history } = system;
  assertEquals(
    topology.map().edges.map((e) => [e.source, e.target, e.calls, e.inferred, e.errors]),
    [
      ["cart", "db", 100, 0, 0],
      ["drawn", "web", 0, 0, 0],
      ["file", "web", 2.5, 0, 0],
      ["web", "cart", 361, 1, 36],
    ],
  );
  assertEquals([topology.node("cart").version, topology.node("web").entries], ["2", 360]);
  assertEquals([...system.places], [["web", { position: [1.5, -2], pinned: true }]]);
  const early = await history.mapAt(T0 + MINUTE);
  assert(pairsOf(early).includes("web>legacy"));
  assertAlmostEquals(early.edges.find(({ target }) => target === "cart").p50, 25, 0.5);
  assertEquals(
    (await history.detailAt(T0, { id: "cart" })).failedTraces[0].traceId,
    "0".repeat(32),
  );
  const { marks, gaps } = await history.timeline(T0, T0 + 3 * DAY, 1000);
  assert(marks.some(({ text, atMs }) => text === "cart 1 → 2" && atMs === T0 + HOUR));
  assertEquals(gaps, [{ fromMs: T0 + 3 * HOUR, toMs: T0 + 2 * DAY }]);
});

Deno.test("a migration runs once, and one that fails changes nothing", () => {
  using folder = usedFolder();
  const next = [...MIGRATIONS, "ALTER TABLE nodes ADD COLUMN team TEXT DEFAULT 'none'"];
  assertThrows(() => new Database(folder.path, [...next, "nonsense"]), Error, "syntax");
  new Database(folder.path).close();
  for (let start = 0; start < 2; start++) {
    const db = new Database(folder.path, next);
    assertEquals(db.value("SELECT team FROM nodes"), "none");
    db.close();
  }
});

const SPOILED = {
  "of a newer version": [(file) => runSql(file, "PRAGMA user_version = 99"), "newer version"],
  "of another program": [(file) => runSql(file, "PRAGMA application_id = 1"), "another program"],
  "that is no database": [(file) => Deno.writeTextFileSync(file, "notes\n".repeat(99)), "damaged"],
  "that is cut short": [(file) => Deno.truncateSync(file, 30_000), "damaged"],
  "with a page overwritten": [
    (file) => Deno.writeFileSync(file, Deno.readFileSync(file).fill(7, 20_480, 24_576)),
    "damaged",
  ],
};

for (const [kind, [spoil, message]] of Object.entries(SPOILED)) {
  Deno.test(`a file ${kind} is refused, and left as it is`, async () => {
    using folder = usedFolder();
    spoil(folder.file);
    const before = Deno.readFileSync(folder.file);
    const error = await assertRejects(() => open(folder.path), HistoryError, message);
    assert(error.message.includes(folder.file) && error.message.includes("--data"));
    assertEquals(Deno.readFileSync(folder.file), before);
  });
}

Deno.test("damage found while running turns history off, and the live map goes on", async () => {
  using folder = usedFolder();
  runSql(folder.file, `UPDATE figures SET records = x'0102' WHERE second = ${T0 / 1000}`);
  await using system = await startRecorded({ folder: folder.path, nowMs: T0 + 3 * HOUR });
  await assertRejects(() => system.history.mapAt(T0), HistoryError, "fails its checksum");
  assertEquals(system.failures.splice(0).length, 1);
  system.pass(MINUTE, () => system.add(call("new", "edge")));
  assertEquals(system.topology.edgeFigures("new", "edge", system.nowMs).calls, 60);
});

Deno.test("a bad question fails alone", async () => {
  await using system = await startRecorded();
  await assertRejects(() => system.history.timeline(T0, T0, 0), RangeError, "0 steps");
  for (const atMs of [-8.64e15, 0, 8.64e15]) {
    assertEquals(await system.history.mapAt(atMs), { nodes: [], edges: [] });
  }
});

Deno.test("a data folder that is a file is refused", async () => {
  using folder = usedFolder();
  await assertRejects(() => open(folder.file), HistoryError, "is not a folder");
});

Deno.test("a full disk is named as such", () => {
  using folder = usedFolder();
  const db = new Database(folder.path);
  db.value("PRAGMA max_page_count = 1");
  const error = assertThrows(() =>
    db.transaction(() => db.run("INSERT INTO figures VALUES (0, 0, 0, zeroblob(1000000))"))
  );
  db.close();
  assertMatch(explainFailure(error, folder.path), /disk that holds .* is full/);
});

Deno.test({
  name: "a read-only folder is refused, empty or not",
  ignore: Deno.build.os === "windows",
  async fn() {
    const store = new URL("../../../topology/history/store/", import.meta.url);
    for (const fileMode of [undefined, 0o444, 0o666]) {
      using folder = fileMode ? usedFolder() : tempFolder();
      if (fileMode) Deno.chmodSync(folder.file, fileMode);
      Deno.chmodSync(folder.path, 0o555);
      // Permissions do not bind root, so the child first becomes an ordinary user.
      const script = `
        import process from "node:process";
        import { Database } from "${store}database.ts";
        import { explainFailure } from "${store}failures.ts";
        if (Deno.uid() === 0) process.setuid(${NOBODY});
        try { new Database(Deno.args[0]); } catch (e) { console.log(explainFailure(e, Deno.args[0])); }`;
      const args = ["eval", script, folder.path];
      const { stdout } = await new Deno.Command(Deno.execPath(), { args }).output();
      Deno.chmodSync(folder.path, 0o700);
      assertMatch(new TextDecoder().decode(stdout), /Cannot write to the data folder .* read-only/);
    }
  },
});
