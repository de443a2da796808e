import { effect, signal } from "@preact/signals";
import type { Theme } from "../model/model.ts";
import { cssColor, FONT_FAMILY, PALETTES } from "../scene/palette.ts";
import { mediaSignal, model } from "./app.ts";
import { recall, remember } from "./stored.ts";

function asTheme(text: string | null | undefined): Theme | undefined {
  return text === "light" || text === "dark" ? text : undefined;
}

const prefersDark = mediaSignal("(prefers-color-scheme: dark)");
const chosen = signal(
  asTheme(new URLSearchParams(location.search).get("theme")) ?? asTheme(recall("theme")),
);

function systemTheme(): Theme {
  return prefersDark.value ? "dark" : "light";
}

/** Choosing the system's own theme goes back to following the system. */
export function switchTheme(): void {
  const next = model.theme.value === "dark" ? "light" : "dark";
  chosen.value = next === systemTheme() ? undefined : next;
  remember("theme", chosen.value);
}

/** Gives the style sheets the canvas's palette: `mutedText` becomes `--muted-text`. */
export function followTheme(): void {
  const root = document.documentElement;
  root.style.setProperty("--font", FONT_FAMILY);
  effect(() => {
    const theme = model.theme.value = chosen.value ?? systemTheme();
    root.dataset.theme = theme;
    for (const [name, color] of Object.entries(PALETTES[theme])) {
      if (typeof color !== "number") continue;
      root.style.setProperty(`--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`, cssColor(color));
    }
  });
  mediaSignal("(prefers-reduced-motion: reduce)").subscribe((reduces) => {
    model.reducedMotion.value = reduces;
  });
}
