// A small system with one failing service, and ways to ask the page about it.
import { randomBytes } from "node:crypto";
import { assertEquals, assertMatch } from "../assert.ts";
import { eventually } from "./eventually.ts";
import { startServer } from "./server.ts";

export const START_MS = Date.UTC(2030, 0, 15, 12);

const SERVICES = {
  web: { "service.namespace": "front", "deployment.environment.name": "prod" },
  checkout: { "service.namespace": "shop", "deployment.environment.name": "prod" },
  payments: { "service.namespace": "shop", "deployment.environment.name": "prod" },
  catalog: { "service.namespace": "stock", "deployment.environment.name": "prod" },
  reports: { "deployment.environment.name": "staging" },
};
const [SERVER, CLIENT] = [2, 3];

function attributes(values) {
  return Object.entries(values).map(([key, stringValue]) => ({ key, value: { stringValue } }));
}

/** One span as an OTLP/JSON `resourceSpans` item. `of` is the item of its parent. */
export function span(
  service,
  { of, kind = SERVER, name = "GET /", ms = 10, fails, tags = {}, version },
) {
  const parent = of?.scopeSpans[0].spans[0];
  const resource = {
    "service.name": service,
    ...SERVICES[service],
    ...version && { "service.version": version },
  };
  return {
    resource: { attributes: attributes(resource) },
    scopeSpans: [{
      spans: [{
        traceId: parent?.traceId ?? randomBytes(16).toString("hex"),
        spanId: randomBytes(8).toString("hex"),
        parentSpanId: parent?.spanId,
        name,
        kind,
        startTimeUnixNano: `${START_MS}000000`,
        endTimeUnixNano: `${START_MS + ms}000000`,
        attributes: attributes(tags),
        status: { code: fails ? 2 : 0 },
      }],
    }],
  };
}

/** A hundred visits: web → checkout → payments and the orders database; web and reports → catalog. */
export function visits({ failing = 40, version = "1.0" } = {}) {
  const resourceSpans = Array.from({ length: 100 }, (_, visit) => {
    const fails = visit < failing;
    const web = span("web", {});
    const checkout = span("checkout", {
      of: web,
      name: "POST /order",
      ms: 80,
      fails: fails && visit % 2 === 0,
    });
    const reports = span("reports", { kind: 1 });
    const database = { "db.system.name": "postgresql", "db.namespace": "orders" };
    return [
      web,
      checkout,
      reports,
      span("payments", { of: checkout, name: "POST /charge", ms: 50, fails, version }),
      span("checkout", { of: checkout, kind: CLIENT, name: "INSERT", ms: 4, tags: database }),
      span("catalog", { of: web, ms: 300 }),
      span("catalog", { of: reports, ms: 2000 }),
    ];
  }).flat();
  return { resourceSpans };
}

/** A server whose clock moves only by `passTime`, so that rates hold however slow the test is. */
export async function startStillServer(options = {}) {
  let nowMs = START_MS;
  const server = await startServer({
    now: () => nowMs,
    waitMs: 1000,
    expireMs: 3_600_000,
    ...options,
  });
  return Object.assign(server, { passTime: (ms) => nowMs += ms });
}

export async function startSystem(options = {}) {
  const server = await startStillServer(options);
  assertEquals((await server.post("/v1/traces", visits())).status, 200);
  server.passTime(10_000);
  await eventually(async () => assertEquals((await server.getJson("/api/graph")).edges.length, 5));
  const { nodes } = await server.restingMap();
  return Object.assign(server, {
    ids: Object.fromEntries(nodes.map(({ name, id }) => [name, id])),
  });
}

export function region(page, name) {
  return page.getByRole("region", { name, exact: true });
}

export function button(within, name) {
  return within.getByRole("button", { name, exact: true });
}

const tidy = (text) => text.replace(/\s+/g, " ").trim();

export function expectText(locator, pattern) {
  return eventually(async () => assertMatch(tidy(await locator.innerText()), pattern));
}

export function expectTexts(locator, texts) {
  return eventually(async () => assertEquals((await locator.allInnerTexts()).map(tidy), texts));
}

/** Waits until exactly these nodes show, by name. */
export function expectShown(page, names) {
  const shown = () => [...spanscape.model.shown.value.nodes.values()].map(({ name }) => name);
  return eventually(async () =>
    assertEquals((await page.evaluate(shown)).sort(), names.toSorted())
  );
}

export async function searchFor(page, text) {
  await page.keyboard.press("/");
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

export const ALL_NODES = ["catalog", "checkout", "orders", "payments", "reports", "web"];
