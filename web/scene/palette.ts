// The canvas's colours, as 0xRRGGBB. Calm things are cool and pale, so that the warm colours are
// left for trouble.
import type { Theme } from "../model/model.ts";

const LIGHT = {
  background: 0xf7f8fb,
  surface: 0xffffff,
  text: 0x1b2333,
  mutedText: 0x5a657a,
  edge: 0xaab4c6,
  flow: 0x4a72c9,
  accent: 0x2f62e9,
  service: 0x4468b8,
  database: 0x13877f,
  queue: 0x7a56c9,
  external: 0x6b778c,
  failing: 0xd6243a,
  /** Also for the hurt. */
  degraded: 0xd97a06,
  degradedText: 0x9a5200,
  added: 0x12894a,
  removed: 0x8a6b78,
  changed: 0xb032c4,
  outlines: [0x4f74d9, 0x1795a8, 0x8a63d2, 0x3f9470, 0x6f7fa3, 0x2f8fd6, 0xa35fb5],
  coarse: 0x8b46e0,
  matched: 0xe8590c,
};

export type Palette = typeof LIGHT;

const DARK: Palette = {
  background: 0x0d1119,
  surface: 0x161c29,
  text: 0xe4e9f3,
  mutedText: 0x94a0b6,
  edge: 0x4a5874,
  flow: 0x9dbdff,
  accent: 0x6c9bff,
  service: 0x7fa3f0,
  database: 0x45c4b5,
  queue: 0xb096f5,
  external: 0x8f9bb1,
  failing: 0xff5468,
  degraded: 0xf5a833,
  degradedText: 0xf5b34d,
  added: 0x44d085,
  removed: 0xb093a0,
  changed: 0xe084f2,
  outlines: [0x7396f5, 0x45bccf, 0xa98cf0, 0x62bd96, 0x8f9fc4, 0x5fb2f0, 0xc68ad6],
  coarse: 0xb78aff,
  matched: 0xff9248,
};

export const PALETTES: Record<Theme, Palette> = { light: LIGHT, dark: DARK };

export const FONT_FAMILY =
  'Inter, system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", sans-serif';

export function cssColor(color: number): string {
  return `#${color.toString(16).padStart(6, "0")}`;
}

/** `from` at 0 and `to` at 1. */
export function mix(from: number, to: number, share: number): number {
  const red = (from >> 16) + ((to >> 16) - (from >> 16)) * share;
  const green = (from >> 8 & 255) + ((to >> 8 & 255) - (from >> 8 & 255)) * share;
  const blue = (from & 255) + ((to & 255) - (from & 255)) * share;
  return red << 16 | green << 8 | blue;
}
