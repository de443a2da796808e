import { computed } from "@preact/signals";
import type { JSX, TargetedSubmitEvent } from "preact";
import { useEffect } from "preact/hooks";
import type { Timeline } from "../../topology/map.ts";
import { apiPath, useAnswer } from "../state/api.ts";
import { model } from "../state/app.ts";
import * as replay from "../state/replay.ts";
import { formatMoment, formatSpan, MINUTE_MS, SECOND_MS } from "../text/times.ts";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { closePopover, Popover } from "../widgets/popover.tsx";
import { LENGTHS_MS } from "./period.ts";
import { Track } from "./track.tsx";

const STEPS = 300;
const LEAST_REFRESH_MS = 3 * SECOND_MS;

const lengthMs = computed(() => {
  model.status.value;
  const { fromMs, toMs } = replay.period();
  return toMs - fromMs;
});

/** Starts on a whole step, so that the chart keeps its shape as it slides. */
function timelinePath(): string {
  const stepMs = lengthMs.value / STEPS;
  const from = Math.floor(replay.period().fromMs / stepMs) * stepMs;
  return apiPath("timeline", { from, to: from + (STEPS + 1) * stepMs, steps: String(STEPS + 1) });
}

function Loader(): JSX.Element | null {
  const { endMs } = replay.zoom.value;
  const { data, error } = useAnswer<Timeline>({
    path: timelinePath,
    version: `${lengthMs.value} ${endMs}`,
    everyMs: endMs === undefined
      ? Math.max(LEAST_REFRESH_MS, Math.min(MINUTE_MS, lengthMs.value / STEPS))
      : undefined,
  });
  useEffect(() => {
    if (data) replay.timeline.value = data;
  }, [data]);
  return error && !replay.timeline.value ? <p class="empty">{error}</p> : null;
}

function localInputText(atMs: number): string {
  return new Date(atMs - new Date(atMs).getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 19);
}

function MomentForm(): JSX.Element {
  const { atMs, sinceMs } = model.moment.peek();
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [atMs, sinceMs] = ["at", "since"].map((name) =>
      Date.parse(String(form.get(name))) || undefined
    );
    replay.isPlaying.value = false;
    replay.show({ atMs, sinceMs });
    closePopover("moment");
  };
  return (
    <form onSubmit={submit}>
      <h2>Go to a moment</h2>
      <label>
        Show
        <input
          class="field"
          type="datetime-local"
          step={1}
          name="at"
          defaultValue={localInputText(atMs ?? model.nowMs())}
        />
      </label>
      <label>
        Compared with (optional)
        <input
          class="field"
          type="datetime-local"
          step={1}
          name="since"
          defaultValue={sinceMs === undefined ? "" : localInputText(sinceMs)}
        />
      </label>
      <button type="submit" class="button primary">Go</button>
    </form>
  );
}

function Clock(): JSX.Element {
  model.status.value;
  const nowMs = model.nowMs();
  const { atMs } = model.moment.value;
  return (
    <button type="button" class="clock" title="Go to a moment" popovertarget="moment">
      <b>{formatMoment(atMs ?? nowMs, nowMs)}</b>{" "}
      <span class="muted">{atMs === undefined ? "now" : `${formatSpan(nowMs - atMs)} ago`}</span>
    </button>
  );
}

function Choose(
  props: {
    label: string;
    value: number;
    values: number[];
    format(value: number): string;
    onChange(value: number): void;
  },
): JSX.Element {
  const { label, value, values, format, onChange } = props;
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => onChange(Number(event.currentTarget.value))}
    >
      {[...new Set([...values, value])].map((choice) => (
        <option key={choice} value={choice}>{format(choice)}</option>
      ))}
    </select>
  );
}

/** True until something has been on the map, unless there is older history to look through. */
const isBlank = computed(() => {
  model.graph.structure.value;
  const data = replay.timeline.value;
  return model.graph.loaded.value && model.graph.nodes.size === 0 && model.isLive &&
    (!data || (data.marks.length === 0 && data.earliestMs >= data.startMs));
});

export function TimelineBar(): JSX.Element {
  const isPlaying = replay.isPlaying.value;
  const isComparing = model.moment.value.sinceMs !== undefined;
  return (
    <section
      class="timeline"
      aria-label="Timeline"
      hidden={isBlank.value}
      data-past={!model.isLive || undefined}
    >
      <IconButton
        icon={isPlaying ? "pause" : "play"}
        label={isPlaying ? "Pause" : "Play"}
        shortcut="Space"
        onClick={replay.togglePlay}
      />
      <Choose
        label="Speed"
        value={replay.speed.value}
        values={replay.SPEEDS}
        format={(speed) => `${speed}×`}
        onChange={(speed) => replay.speed.value = speed}
      />
      <Clock />
      <Track />
      <Choose
        label="Period"
        value={lengthMs.value}
        values={LENGTHS_MS}
        format={formatSpan}
        onChange={(lengthMs) => replay.zoom.value = { lengthMs }}
      />
      <button
        type="button"
        class="button"
        title="Compare two moments (V)"
        aria-pressed={isComparing}
        data-on={isComparing || undefined}
        onClick={replay.toggleCompare}
      >
        <Icon name="compare" /> <span class="wide-only">Compare</span>
      </button>
      <button
        type="button"
        class={model.isLive ? "button live" : "button live primary"}
        title="Return to live (L)"
        aria-pressed={model.isLive}
        onClick={replay.goLive}
      >
        <span class="dot" /> {model.isLive ? "Live" : "Go live"}
      </button>
      <Popover id="moment" label="Go to a moment">
        <MomentForm />
      </Popover>
      <Loader />
    </section>
  );
}
