// Looking at the scene from a test: what it paints, and the pixels that come of it.
import { assertEquals } from "../assert.ts";
import { eventually } from "./eventually.ts";

export const SMALL = { viewport: { width: 640, height: 400 } };

export const node = (id, x, y, more = {}) => ({ id, at: [x, y], ...more });
export const edge = (source, target, more = {}) => ({ source, target, ...more });

export function still(page) {
  return page.waitForFunction(
    () => {
      const { model, scene } = globalThis.spanscape ?? {};
      return model?.graph.positions.value > 0 && scene?.isStill;
    },
    undefined,
    { polling: 20 },
  );
}

/** Sends a map and waits until it is drawn at rest. */
export async function show(script, page, map) {
  const mark = crypto.randomUUID();
  script.show(map);
  script.send({ type: "caption", text: mark });
  await page.waitForFunction((text) => spanscape.model.caption.value === text, mark, {
    polling: 10,
  });
  await still(page);
}

/** Sets signals of the model, as the panels do. */
export async function set(page, values) {
  await page.evaluate((values) => {
    for (const [name, value] of Object.entries(values)) spanscape.model[name].value = value;
  }, values);
  await still(page);
}

export function spotOf(page, id) {
  return page.evaluate((id) => spanscape.scene.screenPositionOf(id), id);
}

export function cameraOf(page) {
  return page.evaluate(() => {
    const { x, y, zoom } = spanscape.scene.picture.camera;
    return { x, y, zoom, following: spanscape.scene.following.value };
  });
}

/** Everything in the current picture, and the boxes of its labels. */
export function painted(page) {
  return page.evaluate(() => {
    const all = { regions: [], links: [], stamps: [], glows: [], texts: [] };
    spanscape.scene.picture.paint({
      region: (points) => all.regions.push(points),
      link: (link) => all.links.push({ ...link }),
      stamp: (stamp) => all.stamps.push({ ...stamp }),
      dot: (x, y, radius, fill) => all.stamps.push({ glyph: "dot", x, y, radius, fill }),
      glow: (x, y, radius, color) => all.glows.push({ x, y, radius, color }),
      text: (text) => all.texts.push(text),
    }, 0);
    const labels = spanscape.scene.picture.labels.placed.map(({ view: _, ...box }) => box);
    return { ...all, labels };
  });
}

export function glyphsNear({ stamps }, { x, y }, reach = 34) {
  return stamps.filter((stamp) => Math.hypot(stamp.x - x, stamp.y - y) < reach).map(({ glyph }) =>
    glyph
  );
}

export function linkBetween({ links }, from, to) {
  const miss = (link) =>
    Math.hypot(link.startX - from.x, link.startY - from.y) +
    Math.hypot(link.endX - to.x, link.endY - to.y);
  return links.reduce((a, b) => miss(b) < miss(a) ? b : a);
}

export function assertNoOverlap(labels) {
  const overlaps = labels.flatMap((a, at) =>
    labels.slice(0, at)
      .filter((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
      .map((b) => [a.text, b.text])
  );
  assertEquals(overlaps, []);
}

/** How many pixels of a part of the screen are close to a colour, from a real screenshot. */
export async function pixelsLike(page, color, clip = undefined) {
  const png = await page.screenshot({ clip });
  return await page.evaluate(async ([base64, color]) => {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d", {
      willReadFrequently: true,
    });
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const wanted = [color >> 16, color >> 8 & 255, color & 255];
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (wanted.every((channel, offset) => Math.abs(data[at + offset] - channel) < 14)) count++;
    }
    return count;
  }, [png.toString("base64"), color]);
}

export const around = ({ x, y }, reach) => ({
  x: x - reach,
  y: y - reach,
  width: 2 * reach,
  height: 2 * reach,
});

export function eventuallyEquals(read, expected) {
  return eventually(async () => assertEquals(await read(), expected));
}

/** Teams of services on a grid, each a star that calls the next two teams, with its hierarchy. */
export function teamsMap(columns, rows, size = 25) {
  const teams = columns * rows, side = Math.ceil(Math.sqrt(size));
  const nodes = [], edges = [];
  for (let team = 0; team < teams; team++) {
    for (let member = 0; member < size; member++) {
      const x = team % columns * side * 2.4 + member % side * 1.4;
      const y = Math.floor(team / columns) * side * 2.4 + Math.floor(member / side) * 1.2;
      nodes.push(node(`s${team}-${member}`, x, y, { namespace: `team-${team}` }));
      if (member > 0) edges.push(edge(`s${team}-0`, `s${team}-${member}`));
      const other = (team + member) % teams;
      if (other !== team && member < 9) edges.push(edge(`s${team}-${member}`, `s${other}-0`));
    }
  }
  const parents = [nodes.map((_, slot) => Math.floor(slot / size))];
  return { nodes, edges, levels: { parents, matched: [[]] } };
}
