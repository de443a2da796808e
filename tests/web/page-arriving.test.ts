import { assert, assertEquals } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";
import {
  ALL_NODES,
  button,
  expectShown,
  expectText,
  expectTexts,
  region,
  searchFor,
  startSystem,
  visits,
} from "../support/panels.ts";
import { spawnServer, startServer } from "../support/server.ts";

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const data = new DataTransfer();
    for (const [name, text] of Object.entries(files)) data.items.add(new File([text], name));
    return data;
  }, files);
  await page.dispatchEvent("main", "dragenter", { dataTransfer });
  await page.getByText("Drop to add to the map").waitFor();
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

testInBrowser("how a map arrives in the page", async (browser, t) => {
  await t.step("the first-run help's setting brings an SDK program's edge to the map", async () => {
    await using server = await startServer();
    await using page = await browser.open(server.url);
    const help = region(page, "Getting started");
    const setting = await help.locator("pre").innerText();
    const env = Object.fromEntries(
      [...setting.matchAll(/(OTEL_\w+)=(\S+)/g)].map((match) => match.slice(1)),
    );
    assertEquals(env.OTEL_EXPORTER_OTLP_ENDPOINT, server.url);

    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "--allow-all", import.meta.resolve("../support/sdk-program.ts")],
      env,
    }).output();
    assert(success, new TextDecoder().decode(stderr));
    await help.waitFor({ state: "detached" });
    await page.waitForFunction(() =>
      ["greeter", "phrasebook"].every((id) => spanscape.scene?.screenPositionOf(id))
    );
    await searchFor(page, "greeter");
    await expectTexts(page.getByRole("list", { name: "Callees" }).locator(".name"), ["phrasebook"]);
  });

  await t.step(
    "dropped files load, a bad one is named, and a lost server is said to be",
    async () => {
      const server = await startServer();
      await using page = await browser.open(server.url, {
        webgl: false,
        expectedErrors: /415|WebSocket|ERR_CONNECTION/,
      });
      try {
        await region(page, "Getting started").waitFor();
        await drop(page, { "notes.txt": "no traces here", "shop.json": JSON.stringify(visits()) });
        await expectText(
          page.locator(".toast[data-tone=error]"),
          /^Loaded 700 spans from shop\.json notes\.txt/,
        );
        await expectShown(page, ALL_NODES);
        await expectText(region(page, "Health"), /payments 40% errors/);
      } finally {
        await server.close();
      }
      await expectText(page.getByRole("alert"), /out of date/);
    },
  );

  await t.step("the token is asked for once, and the read token only looks", async () => {
    await using server = await startSystem({ token: "write-it", readToken: "read+it" });
    await using page = await browser.open(server.url, {
      webgl: false,
      expectedErrors: /401|WebSocket/,
    });
    const field = page.getByLabel("Token", { exact: true });
    await field.fill("wrong");
    await field.press("Enter");
    await expectText(page.getByRole("alert"), /did not accept/);
    await field.fill("write-it");
    await field.press("Enter");
    await expectShown(page, ALL_NODES);
    await page.reload();
    await expectShown(page, ALL_NODES);
    await searchFor(page, "payments");
    await button(page, "Pin").waitFor();
    await button(page, "Help").click();
    await button(page, "Forget the token").click();
    await field.waitFor();

    await page.goto(`${server.url}/?node=web#token=read+it`);
    await expectText(page.getByRole("banner"), /Read only/);
    await expectText(region(page, "Details"), /^web .*Callees/);
    assertEquals(await button(page, "Pin").count(), 0);
    assert(!page.url().includes("token"));
  });

  await t.step("a demonstration has its title, captions and overlay", async () => {
    await using server = await spawnServer(["--demo", "two-level"]);
    await using page = await browser.open(server.url, { viewport: { width: 800, height: 400 } });
    const caption = region(page, "Demonstration");
    await expectText(caption.getByRole("heading"), /level/i);
    await expectText(caption.locator("p"), /\w+ \w+/);
    await button(page, "Level 1").waitFor();
    assertEquals(await page.getByRole("region", { name: /Health|Timeline/ }).count(), 0);
  });

  await t.step("a big table goes by pages, and a link leads the camera", async () => {
    await using server = await startServer();
    await server.post(
      "/api/calls",
      Array.from(
        { length: 250 },
        (_, at) => ({ source: "hub", target: `leaf-${at}`, count: at + 1 }),
      ),
    );
    await using page = await browser.open(`${server.url}/?node=leaf-7`);
    await page.waitForFunction(() => spanscape.scene?.following.value === false);
    await button(page, "Table").click();
    const firstRow = page.locator("tbody tr").first();
    await expectText(region(page, "Table"), /1–50 of 250$/);
    await button(page, "Next page").click();
    await expectText(firstRow, /^hub leaf-50 /);
    await button(page, "Calls").click();
    await expectText(firstRow, /^hub leaf-249 .* 250$/);
  });
});
