// Measuring and shortening of labels. The browser shapes each label whole, so any script works.
import type { TextStyle } from "./painter.ts";
import { FONT_FAMILY } from "./palette.ts";

const MAX_CHARACTERS = 28;
const MAX_REMEMBERED = 5000;
const PILL_PADDING = 5;
export const HALO_WIDTH = 3.5;

/** By font, then by text. */
const widthsByFont = new Map<number, Map<string, number>>();
let ruler: CanvasRenderingContext2D | undefined;

export function fontOf({ size, weight }: TextStyle): string {
  return `${weight} ${size}px ${FONT_FAMILY}`;
}

export function textHeight({ size, pill }: TextStyle): number {
  return size + (pill === undefined ? 3 : 6);
}

export function textWidth(text: string, style: TextStyle): number {
  const font = style.weight * 100 + style.size;
  let widths = widthsByFont.get(font);
  if (!widths) widthsByFont.set(font, widths = new Map());
  let width = widths.get(text);
  if (width === undefined) {
    if (widths.size >= MAX_REMEMBERED) widths.clear();
    ruler ??= document.createElement("canvas").getContext("2d")!;
    ruler.font = fontOf(style);
    width = ruler.measureText(text).width;
    widths.set(text, width);
  }
  return style.pill === undefined ? width : width + 2 * PILL_PADDING;
}

/** One line of at most 28 characters as a reader counts them, so no accent or emoji is cut. */
export function shorten(name: string): string {
  const line = name.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");
  if (line.length <= MAX_CHARACTERS) return line;
  const characters = /^[ -~]*$/.test(line) || !Intl.Segmenter
    ? [...line]
    : Array.from(new Intl.Segmenter().segment(line), ({ segment }) => segment);
  if (characters.length <= MAX_CHARACTERS) return line;
  return `${characters.slice(0, MAX_CHARACTERS - 1).join("")}…`;
}
