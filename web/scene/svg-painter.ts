// Paints the same picture as an SVG document that needs no other file. The dots do not come along.
import { GLYPH_RADIUS, type GlyphName, glyphPaths } from "./glyphs.ts";
import {
  arcLength,
  ARROW_SPREAD,
  DASHES,
  type Link,
  type Painter,
  pointOnArc,
  SOLID,
  type Stamp,
  type TextStyle,
} from "./painter.ts";
import { cssColor, FONT_FAMILY } from "./palette.ts";
import { HALO_WIDTH, textHeight, textWidth } from "./text.ts";

type Attributes = Record<string, string | number | undefined>;

export class SvgPainter implements Painter {
  readonly #layers = { regions: [], links: [], stamps: [], texts: [] } as Record<string, string[]>;
  readonly #glyphs = new Set<GlyphName>();

  constructor(readonly width: number, readonly height: number, readonly background: number) {}

  region(points: readonly number[], color: number, fillAlpha: number, strokeAlpha: number): void {
    this.#layers.regions.push(element("polygon", {
      points: points.map(round).join(" "),
      fill: cssColor(color),
      "fill-opacity": fillAlpha,
      stroke: cssColor(color),
      "stroke-opacity": strokeAlpha,
    }));
  }

  link(link: Link): void {
    const length = arcLength(link);
    if (!(length > 0)) return;
    const share = 1 - link.arrow * 0.8 / length;
    const end = pointOnArc(link, share);
    const radius = round(length / link.sweep);
    const way = link.sweep === 0
      ? "L"
      : `A${radius} ${radius} 0 ${Number(link.sweep * share > Math.PI)} 1 `;
    const [dash, period] = DASHES[link.dash];
    let shapes = element("path", {
      d: `M${round(link.startX)} ${round(link.startY)}${way}${round(end.x)} ${round(end.y)}`,
      fill: "none",
      stroke: cssColor(link.color),
      "stroke-width": link.width,
      "stroke-dasharray": link.dash === SOLID ? undefined : `${dash} ${period - dash}`,
    });
    if (link.arrow > 0) {
      const { x, y, angle } = pointOnArc(link, 1 - link.arrow / length);
      const dx = Math.sin(angle) * link.arrow * ARROW_SPREAD;
      const dy = -Math.cos(angle) * link.arrow * ARROW_SPREAD;
      const points = [link.endX, link.endY, x + dx, y + dy, x - dx, y - dy].map(round).join(" ");
      shapes += element("polygon", { points, fill: cssColor(link.color) });
    }
    this.#layers.links.push(element("g", { opacity: link.alpha }, shapes));
  }

  stamp(stamp: Stamp): void {
    const scale = stamp.radius / GLYPH_RADIUS;
    this.#glyphs.add(stamp.glyph);
    const outline = element("use", {
      "xlink:href": `#${stamp.glyph}`,
      fill: cssColor(stamp.fill),
      "fill-opacity": stamp.fillAlpha,
      stroke: cssColor(stamp.stroke),
      "stroke-width": stamp.strokeWidth / scale,
      "stroke-dasharray": stamp.isDashed ? "4 4.5" : undefined,
    });
    const details = stamp.detailWidth === 0 ? "" : element("use", {
      "xlink:href": `#${stamp.glyph}-details`,
      fill: "none",
      stroke: cssColor(stamp.detail),
      "stroke-width": stamp.detailWidth / scale,
    });
    const transform = `translate(${round(stamp.x)} ${round(stamp.y)}) scale(${scale.toFixed(3)})`;
    this.#layers.stamps.push(element("g", { transform, opacity: stamp.alpha }, outline + details));
  }

  dot(cx: number, cy: number, r: number, color: number, opacity: number): void {
    this.#layers.stamps.push(element("circle", { cx, cy, r, fill: cssColor(color), opacity }));
  }

  glow(x: number, y: number, radius: number, color: number, alpha: number): void {
    this.dot(x, y, radius * 0.62, color, alpha * 0.18);
  }

  text(text: string, style: TextStyle, x: number, y: number, alpha: number): void {
    const width = textWidth(text, style), height = textHeight(style);
    const hasHalo = style.pill === undefined && !style.isBare;
    const pill = style.pill === undefined ? "" : element("rect", {
      x: x - width / 2,
      y: y - height / 2,
      width,
      height,
      rx: height / 2,
      fill: cssColor(style.pill),
    });
    const words = element("text", {
      x,
      y: y + style.size * 0.35,
      "font-size": style.size,
      "font-weight": Math.round(style.weight / 100) * 100,
      fill: cssColor(style.color),
      stroke: hasHalo ? cssColor(this.background) : undefined,
      "stroke-width": hasHalo ? HALO_WIDTH : undefined,
      "paint-order": hasHalo ? "stroke" : undefined,
    }, escape(text));
    this.#layers.texts.push(element("g", { opacity: alpha }, pill + words));
  }

  toString(): string {
    const { width, height } = this;
    const definitions = [...this.#glyphs].map((id) => {
      const { outline, details } = glyphPaths(id);
      return element("path", { id, d: outline }) +
        element("path", { id: `${id}-details`, d: details });
    });
    const { regions, links, stamps, texts } = this.#layers;
    const body = [
      element("defs", {}, definitions.join("")),
      element("rect", { width, height, fill: cssColor(this.background) }),
      ...regions,
      ...links,
      element("g", { "stroke-linecap": "round" }, stamps.join("\n")),
      ...texts,
    ];
    return element("svg", {
      xmlns: "http://www.w3.org/2000/svg",
      "xmlns:xlink": "http://www.w3.org/1999/xlink",
      width,
      height,
      viewBox: `0 0 ${round(width)} ${round(height)}`,
      "font-family": FONT_FAMILY,
      "text-anchor": "middle",
      "stroke-linejoin": "round",
    }, `\n${body.join("\n")}\n`) + "\n";
  }
}

function element(name: string, attributes: Attributes, content = ""): string {
  const list = Object.entries(attributes).filter(([, value]) => value !== undefined)
    .map(([key, value]) =>
      ` ${key}="${typeof value === "number" ? round(value) : escape(value!)}"`
    );
  return `<${name}${list.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function round(value: number): number {
  return Math.round(value * 100) / 100;
}
