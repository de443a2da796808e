import { assertRejects } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";

testInBrowser("a page that misbehaves fails its test", async (browser, t) => {
  const listen = () =>
    Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response("<p>page", { headers: { "content-type": "text/html" } }),
    );
  await using own = listen();
  await using other = listen();
  const url = `http://127.0.0.1:${own.addr.port}/`;

  await t.step("by logging an error", async () => {
    const page = await browser.open(url);
    await page.evaluate(() => console.error("broken"));
    await assertRejects(() => page[Symbol.asyncDispose](), Error, "Console error: broken");
  });

  await t.step("by asking another host", async () => {
    const page = await browser.open(url);
    await page.evaluate(
      (port) => fetch(`http://127.0.0.1:${port}/`).catch(() => {}),
      other.addr.port,
    );
    await assertRejects(() => page[Symbol.asyncDispose](), Error, "Request to another host");
  });
});
