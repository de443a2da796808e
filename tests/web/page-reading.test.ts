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
  span,
  startSystem,
} from "../support/panels.ts";

testInBrowser("reading and narrowing the map, without WebGL", async (browser, t) => {
  await using server = await startSystem({ traceUrl: "https://traces.example/t/{traceId}" });
  await using page = await browser.open(server.url, {
    webgl: false,
    viewport: { width: 1280, height: 720 },
  });
  const health = region(page, "Health");
  const details = region(page, "Details");
  const items = (within, name) => within.getByRole("list", { name }).getByRole("listitem");

  await t.step("the header shows the connection and the counts", async () => {
    await expectText(page.getByRole("banner"), /Connected [\d.]+ spans\/s 6 nodes 5 edges/);
  });

  await t.step("the overview says what fails and who is hurt", async () => {
    await expectText(health, /^1 failing 2 hurt payments 40% errors Hurts checkout web /);
    assertEquals(await page.title(), "1 failing · Spanscape");
  });

  await t.step("the worst edges are ranked by errors and by latency", async () => {
    await expectTexts(items(health, "Most errors"), [
      "checkout → payments 40%",
      "web → checkout 20%",
    ]);
    await expectText(items(health, "Slowest").first(), /^reports → catalog 2 s$/);
    await items(health, "Most errors").first().click();
    await expectText(details, /^checkout → payments 100 calls .* Errors 40% p95 (49|50|51) ms/);
  });

  await t.step("search forgives a slip, and Enter selects the best match", async () => {
    await searchFor(page, "chekcout");
    await expectText(details.getByRole("heading", { level: 2 }), /^checkout$/);
    await page.keyboard.press("/");
    await page.keyboard.type("zzz");
    await page.getByText("Nothing has that name.").waitFor();
    await page.keyboard.press("Escape");
  });

  await t.step("Details has causes, sparklines, neighbours, operations and traces", async () => {
    await expectText(details, /Hurt by payments Hurts web/);
    await expectText(items(details, "Callers"), /^web [\d.]+\/s 20% \d+ ms$/);
    await expectTexts(items(details, "Callees").locator(".name"), ["payments", "orders"]);
    await expectTexts(items(details, "Busiest operations"), ["POST /order 100 20%"]);
    assertEquals(await details.getByRole("img", { name: "over time" }).count(), 3);
    const link = items(details, "Failed traces").getByRole("link").first();
    assertMatch(await link.getAttribute("href"), /^https:\/\/traces\.example\/t\/[0-9a-f]{32}$/);
  });

  await t.step("focus goes upstream or downstream to a depth", async () => {
    await button(details, "Downstream").click();
    await expectShown(page, ["checkout", "orders", "payments"]);
    await searchFor(page, "payments");
    await button(details, "Upstream").click();
    await expectShown(page, ["checkout", "payments", "web"]);
    await details.getByLabel("Depth").selectOption("1");
    await expectShown(page, ["checkout", "payments"]);
    await expectText(page.getByRole("banner"), /2 of 6 nodes 1 of 5 edges/);
  });

  await t.step("a reload gives the same view, and Back leaves the focus", async () => {
    await page.reload();
    await expectShown(page, ["checkout", "payments"]);
    await expectText(details, /^payments /);
    await page.goBack();
    await expectShown(page, ["checkout", "orders", "payments"]);
  });

  await t.step("search reaches what the focus hides", async () => {
    await searchFor(page, "reports");
    await expectShown(page, ALL_NODES);
    await button(details, "Close").click();
  });

  await t.step("filters go by errors, kind, environment and namespace", async () => {
    const filters = page.getByRole("dialog", { name: "Filter" });
    await button(page, "Filter").click();
    for (
      const [name, left] of Object.entries({
        "Errors only": ["checkout", "payments", "web"],
        "Database": ["orders"],
        "staging": ["reports"],
        "shop": ["checkout", "orders", "payments"],
      })
    ) {
      await filters.getByRole("checkbox", { name }).check();
      await expectShown(page, left);
      if (name === "staging") await expectText(health, /1 outside this view/);
      if (name !== "shop") await button(filters, "Clear").click();
    }
    await page.reload();
    await expectShown(page, ["checkout", "orders", "payments"]);
    await button(page, "Show all namespaces").click();
    await expectShown(page, ALL_NODES);
  });

  await t.step("a namespace collapses into one node, and opens again", async () => {
    await searchFor(page, "payments");
    await button(details, "Collapse shop").click();
    await expectShown(page, ["catalog", "orders", "reports", "shop", "web"]);
    await expectTexts(items(details, "Members"), ["payments", "checkout"]);
    await button(details, "Expand shop").click();
    await expectShown(page, ALL_NODES);
    await button(page, "Filter").click();
    await button(page, "Collapse all").click();
    await expectShown(page, ["front", "orders", "reports", "shop", "stock"]);
    await button(page, "Expand all").click();
    await page.keyboard.press("Escape");
  });

  await t.step("the table sorts by any column, narrows by name, and selects", async () => {
    const callees = page.locator("tbody td:nth-child(2) bdi");
    await expectText(region(page, "Table"), /no WebGL/);
    await button(page, "p95").click();
    await expectTexts(callees, ["catalog", "catalog", "checkout", "payments", "orders"]);
    await button(page, "p95").click();
    await expectTexts(callees, ["orders", "payments", "checkout", "catalog", "catalog"]);
    assertEquals(await page.locator("th[aria-sort=ascending]").innerText(), "p95");
    await page.getByLabel("Narrow by name").fill("web cat");
    await expectTexts(callees, ["catalog"]);
    await page.locator("tbody button").press("Enter");
    await expectText(details, /^web → catalog/);
    await page.getByLabel("Narrow by name").fill("");
    await button(page, "Nodes").click();
    await expectText(page.locator("tbody tr").first(), /^payments Service Failing shop prod /);
  });

  await t.step("diagnostics turn counts into advice", async () => {
    const lost = span("gone", {});
    const resourceSpans = [
      span("catalog", { of: lost }),
      span("web", { kind: 3 }),
      span("unknown_service:node", {}),
    ];
    await server.post("/v1/traces", { resourceSpans });
    assertEquals((await server.post("/v1/traces", "{")).status, 400);
    server.passTime(5000);
    await button(page, "Diagnostics: 4 problems").click();
    const report = page.getByRole("dialog", { name: "Diagnostics" });
    await expectText(report, /Spans whose parent never came 1 catalog 1 Is the caller exporting/);
    await expectText(report, /Calls to a peer without a name 1 web 1 .*server\.address/);
    await expectText(report, /Services without a name .*OTEL_SERVICE_NAME/);
    await expectText(report, /Requests that could not be read 1 .*Refused lately/);
    await page.keyboard.press("Escape");
    await button(page, "Diagnostics").waitFor();
  });

  await t.step("names are always text", async () => {
    const name = '<img src=x onerror="alert(1)"><b>&amp;';
    await server.post("/api/calls", [{ source: name, target: "結帳", error: true, count: 50 }]);
    server.passTime(2000);
    await eventually(async () => assert((await page.locator("tbody").innerText()).includes(name)));
    await searchFor(page, "<img");
    assertEquals(await details.getByRole("heading", { level: 2 }).innerText(), name);
    await page.reload();
    await expectTexts(items(details, "Callees").locator(".name"), ["結帳"]);
    assertEquals(await page.locator("main img").count(), 0);
  });

  await t.step("silence is not taken for health", async () => {
    await button(details, "Close").click();
    server.passTime(120_000);
    await expectText(health, /^No recent calls/);
  });
});
