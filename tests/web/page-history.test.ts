import { assert, assertEquals, assertMatch } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import {
  ALL_NODES,
  button,
  expectShown,
  expectText,
  expectTexts,
  region,
  searchFor,
  START_MS,
  startStillServer,
  visits,
} from "../support/panels.ts";

const MINUTE_MS = 60_000;

/** Ten minutes: payments 2.0 comes at the sixth and fails, as cron → mailer gives way to cron → sms. */
async function recordIncident(server) {
  const edit = (op, target) => server.post("/api/events", [{ op, source: "cron", target }]);
  await edit("addEdge", "mailer");
  for (let minute = 0; minute < 10; minute++) {
    if (minute === 6) {
      await server.post("/api/events", [{ op: "removeNode", id: "mailer" }]);
      await edit("addEdge", "sms");
    }
    for (let part = 0; part < 2; part++) {
      await server.post("/v1/traces", visits(minute < 6 ? { failing: 0 } : { version: "2.0" }));
      server.passTime(MINUTE_MS / 2);
      server.parts.ingest.settle(server.parts.now());
      server.parts.history.tick(server.parts.now());
    }
  }
  await server.restingMap();
}

testInBrowser("replay and difference", async (browser, t) => {
  await using server = await startStillServer();
  await recordIncident(server);
  await using page = await browser.open(server.url, {
    webgl: false,
    viewport: { width: 1200, height: 640 },
    prepare: (page) => page.clock.setFixedTime(START_MS),
  });
  const [before, after] = ["mailer", "sms"].map((name) => [...ALL_NODES, "cron", name]);
  const timeline = region(page, "Timeline");
  const handle = timeline.getByRole("slider", { name: "Moment shown" });
  const address = (key) => new URL(page.url()).searchParams.get(key);
  /** The timeline shows the quarter of an hour up to minute 10. */
  const pointAt = async (minute) => {
    const { x, y, width } = await page.locator(".track").boundingBox();
    await page.mouse.move(x + width * (minute + 5) / 15, y + 30);
  };
  const drag = async (from, to) => {
    await pointAt(from);
    await page.mouse.down();
    await pointAt(to);
    await page.mouse.up();
  };

  await t.step("the timeline shows traffic, errors and marks", async () => {
    await timeline.locator("[data-kind=version]").last().waitFor();
    await expectTexts(timeline.getByLabel("Period").locator(":checked"), ["15 min"]);
    for (const part of [".area", ".error-area"]) {
      assertMatch(await timeline.locator(part).getAttribute("d"), /^M/);
    }
    await pointAt(6);
    await expectText(
      page.getByRole("tooltip"),
      /Calls [\d.]+\/s, failed [\d.]+\/s .*payments.*2\.0/,
    );
  });

  await t.step("dragging shows the past, and the address holds it", async () => {
    await drag(9, 3);
    await expectShown(page, before);
    await expectText(region(page, "Health"), /^Nothing is failing/);
    await eventually(() => assertMatch(address("at"), /^2030-01-15T12:0(2:5|3:0)/));
    await page.reload();
    await expectShown(page, before);
    await searchFor(page, "payments");
    await expectText(region(page, "Details"), /1\.0 .*Errors 0% /);
    await page.keyboard.press("Escape");
  });

  await t.step("keys go to the next change, and along the slider", async () => {
    await timeline.locator("[data-kind=version]").last().waitFor();
    await page.keyboard.press("}");
    await expectText(timeline, /12:06:00 4 min ago/);
    await handle.press("PageDown");
    await expectShown(page, before);
  });

  await t.step("one click returns to live", async () => {
    await button(timeline, "Go live").click();
    await expectShown(page, after);
    assertEquals(address("at"), null);
  });

  await t.step("playing at 600 times runs into the present", async () => {
    await timeline.getByLabel("Speed").selectOption("1");
    await button(timeline, "Play").click();
    await expectShown(page, before);
    await timeline.getByLabel("Speed").selectOption("600");
    await button(timeline, "Live").waitFor();
    await expectShown(page, after);
  });

  await t.step("two moments give one map and a ranked list", async () => {
    await page.keyboard.down("Shift");
    await drag(4, 9);
    await page.keyboard.up("Shift");
    const changes = region(page, "Changes");
    const list = (name) => changes.getByRole("list", { name }).getByRole("listitem");
    await expectShown(page, [...before, "sms"]);
    await expectText(list("New versions"), /payments.*2\.0.* 12:06:00$/);
    await expectTexts(list("Added"), ["cron → sms"]);
    await expectTexts(list("Removed"), ["cron → mailer"]);
    await expectTexts(list("Changed"), [
      "checkout → payments errors 0% → 40%",
      "web → checkout errors 0% → 20%",
    ]);
    await eventually(() => assert(address("since") < address("at")));
    await list("Removed").click();
    await expectText(region(page, "Details"), /Removed between the two moments/);
    await page.keyboard.press("Escape");
    await button(changes, "Stop comparing").click();
    await expectShown(page, after);
  });

  await t.step("dragging to the right end is live too", async () => {
    await drag(9, 2);
    await expectShown(page, before);
    await drag(2, 10.5);
    await button(timeline, "Live").waitFor();
  });

  await t.step("a moment can be typed", async () => {
    await timeline.getByTitle("Go to a moment").click();
    await page.getByLabel("Show", { exact: true }).fill("2030-01-15T12:01:30");
    await button(page, "Go").click();
    await expectShown(page, before);
    assertEquals(await handle.getAttribute("aria-valuetext"), "12:01:30");
  });

  await t.step("time when the server was down is a gap, not an outage", async () => {
    const data = await Deno.makeTempDir();
    try {
      {
        await using earlier = await startStillServer({ data });
        await earlier.post("/v1/traces", visits());
        earlier.passTime(MINUTE_MS);
      }
      await using later = await startStillServer({ data, now: () => START_MS + 4 * MINUTE_MS });
      await using page = await browser.open(later.url, { webgl: false });
      await page.locator(".gap").hover({ force: true });
      await expectText(page.getByRole("tooltip"), /Spanscape was not recording/);
    } finally {
      await Deno.remove(data, { recursive: true });
    }
  });
});
