import type { Signal } from "@preact/signals";
import type { JSX, TargetedPointerEvent } from "preact";
import type { Figure } from "../text/figures.ts";
import { highest, seriesPaths } from "../widgets/series-path.ts";

interface Props {
  name: string;
  values: Figure[];
  /** A second, fainter line on the same scale. */
  below?: Figure[];
  /** The top of the scale is never less, so that noise does not look like a crisis. */
  leastTop?: number;
  format(value: Figure): string;
  /** The step under the pointer, shared among sparklines. */
  cursor: Signal<number | undefined>;
}

export function Sparkline(props: Props): JSX.Element {
  const { name, values, below, leastTop = 0, format, cursor } = props;
  const peak = highest(values);
  const top = 1.08 * Math.max(peak, leastTop);
  const { line, area } = seriesPaths(values, top);
  const point = (event: TargetedPointerEvent<SVGSVGElement>): void => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const step = Math.floor((event.clientX - left) / width * values.length);
    cursor.value = Math.max(0, Math.min(values.length - 1, step));
  };
  return (
    <svg
      class="sparkline"
      role="img"
      aria-label={`${name} over time, at most ${format(peak)}`}
      viewBox={`0 0 ${values.length} 100`}
      preserveAspectRatio="none"
      onPointerMove={point}
      onPointerLeave={() => cursor.value = undefined}
    >
      <path class="area" d={area} />
      {below && <path class="line faint" d={seriesPaths(below, top).line} />}
      <path class="line" d={line} />
      {cursor.value !== undefined && <path class="cursor" d={`M${cursor.value + 0.5} 0V100`} />}
    </svg>
  );
}
