// Figures as people read them: three significant digits at most, and a dash for "does not apply".
import { lazy } from "./lazy.ts";

const NO_FIGURE = "–";

const compact = lazy(() =>
  new Intl.NumberFormat("en-US", {
    notation: "compact",
    maximumSignificantDigits: 3,
  })
);

export type Figure = number | null | undefined;

export function isFigure(value: Figure): value is number {
  return Number.isFinite(value);
}

function short(value: number): string {
  if (value >= 999.5) return compact().format(value).replace("K", "k");
  if (value > 0 && value < 0.01) return "<0.01";
  return String(Number(value.toFixed(value >= 10 ? 0 : value >= 1 ? 1 : 2)));
}

export function formatCount(value: Figure): string {
  if (!isFigure(value)) return NO_FIGURE;
  return value < 100_000 ? String(Math.round(value)).replace(/\B(?=\d{3}$)/, ",") : short(value);
}

export function formatRate(perSecond: Figure): string {
  return isFigure(perSecond) ? `${short(perSecond)}/s` : NO_FIGURE;
}

/** Never rounds a few failures down to none, nor a few successes away. */
export function formatShare(share: Figure): string {
  if (!isFigure(share)) return NO_FIGURE;
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share >= 0.995 && share < 1) return ">99%";
  return `${Number((share * 100).toFixed(share >= 0.1 ? 0 : 1))}%`;
}

export function formatLatency(ms: Figure): string {
  if (!isFigure(ms)) return NO_FIGURE;
  if (ms >= 120_000) return `${short(ms / 60_000)} min`;
  return ms >= 999.5 ? `${short(ms / 1000)} s` : `${short(ms)} ms`;
}

/** "1 span", "2 spans". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${Math.round(count) === 1 ? one : many}`;
}
