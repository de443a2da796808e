// Chromium for tests, benchmarks and the README's picture. A page opened here fails its test when
// it logs an error or asks any other host for anything.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const HANG_LIMIT_MS = 90_000;

function findChromium(): string | undefined {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  return Deno.env.get("SPANSCAPE_CHROMIUM") ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

const executablePath = findChromium();

export const hasChromium: boolean = executablePath !== undefined;

export const MISSING_CHROMIUM = "needs Chromium (on PATH, or SPANSCAPE_CHROMIUM)";

export interface PageOptions extends BrowserContextOptions {
  /** Console errors that the test provokes on purpose, such as a 401. */
  expectedErrors?: RegExp;
  /** False acts as a browser without WebGL, which also saves most of a test's CPU time. */
  webgl?: boolean;
  /** Runs before the page loads. */
  prepare?(page: Page): Promise<unknown>;
}

export type TestPage = Page & AsyncDisposable;

export interface TestBrowser extends AsyncDisposable {
  /** Use with `await using`: disposal closes the page and throws if it misbehaved. */
  open(url: string, options?: PageOptions): Promise<TestPage>;
  close(): Promise<void>;
}

function withoutWebGl(): void {
  const prototype = HTMLCanvasElement.prototype;
  prototype.getContext = new Proxy(prototype.getContext, {
    apply: (original, canvas, args) =>
      /webgl/.test(args[0]) ? null : Reflect.apply(original, canvas, args),
  });
}

async function openPage(browser: Browser, url: string, options: PageOptions): Promise<TestPage> {
  const { expectedErrors, webgl = true, prepare, ...contextOptions } = options;
  const context = await browser.newContext({
    viewport: { width: 960, height: 600 },
    reducedMotion: "reduce",
    locale: "en-US",
    timezoneId: "UTC",
    ...contextOptions,
  });
  context.setDefaultTimeout(HANG_LIMIT_MS);
  const page = await context.newPage();
  const faults: string[] = [];
  const { host } = new URL(url);
  const isForeign = (address: URL): boolean =>
    /^(http|ws)s?:$/.test(address.protocol) && address.host !== host;

  await context.route(isForeign, (route) => {
    faults.push(`Request to another host: ${route.request().url()}`);
    return route.abort();
  });
  page.on("websocket", (socket) => {
    if (isForeign(new URL(socket.url()))) faults.push(`Socket to another host: ${socket.url()}`);
  });
  page.on("pageerror", (error) => faults.push(`Uncaught: ${error.stack ?? error.message}`));
  page.on("console", (message) => {
    if (message.type() !== "error" || expectedErrors?.test(message.text())) return;
    faults.push(`Console error: ${message.text()} (${message.location().url})`);
  });
  if (!webgl) await page.addInitScript(withoutWebGl);
  await prepare?.(page);
  await page.goto(url);

  return Object.assign(page, {
    async [Symbol.asyncDispose](): Promise<void> {
      const seen = [...new Set(faults)];
      await context.close();
      if (seen.length > 0) throw new Error(`The page misbehaved:\n${seen.join("\n")}`);
    },
  });
}

export async function launchBrowser(extraArgs: string[] = []): Promise<TestBrowser> {
  if (!hasChromium) throw new Error(`Cannot open the page: this ${MISSING_CHROMIUM}`);
  const browser = await chromium.launch({
    executablePath,
    // Chromium's sandbox cannot start as root.
    chromiumSandbox: Deno.build.os === "windows" || Deno.uid() !== 0,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1, EXCLUDE ::1",
      "--enable-unsafe-swiftshader",
      ...extraArgs,
    ],
  });
  const close = (): Promise<void> => browser.close();
  return {
    open: (url, options = {}) => openPage(browser, url, options),
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Like `Deno.test`, with one browser for all its steps. Skipped where Chromium is absent. */
export function testInBrowser(
  name: string,
  fn: (browser: TestBrowser, context: Deno.TestContext) => Promise<void>,
): void {
  Deno.test({
    name: hasChromium ? name : `${name} (skipped: ${MISSING_CHROMIUM})`,
    ignore: !hasChromium,
    // Playwright keeps timers and pipes of its own.
    sanitizeOps: false,
    sanitizeResources: false,
    async fn(context: Deno.TestContext): Promise<void> {
      await using browser = await launchBrowser();
      await fn(browser, context);
    },
  });
}
