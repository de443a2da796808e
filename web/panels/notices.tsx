// Short messages that lie over the map.
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { NO_FILTERS } from "../model/narrow.ts";
import { model, notice, paced, scene } from "../state/app.ts";
import { isDraggingFile } from "../state/files.ts";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { useInset } from "../widgets/use-inset.ts";

const NOTICE_MS = 4000;

/** A failure stays until it is dismissed. */
export function Toast(): JSX.Element {
  const current = notice.value;
  const dismiss = (): void => notice.value = undefined;
  useEffect(() => {
    if (current?.tone !== "plain") return;
    const timer = setTimeout(dismiss, NOTICE_MS);
    return () => clearTimeout(timer);
  }, [current]);
  return (
    <div role="status">
      {current && (
        <div class="toast card" data-tone={current.tone}>
          {current.tone !== "busy" && <Icon name={current.tone === "error" ? "warning" : "info"} />}
          <p>{current.text}</p>
          {current.tone === "error" && (
            <IconButton icon="close" label="Dismiss" onClick={dismiss} />
          )}
        </div>
      )}
    </div>
  );
}

function staleness(): string | undefined {
  if (model.connection.state.value === "reconnecting") {
    return model.graph.loaded.value
      ? "The server is out of reach, so this map is out of date. Reconnecting…"
      : "The server is out of reach. Trying again…";
  }
  if (scene.value?.contextLost.value) return "The browser stopped drawing. Press T for the table.";
  return model.isLive ? undefined : model.shownMoment.value.error;
}

/** Shown on the bare map too: a wall display must not pass off an old picture as the present. */
export function StaleBanner(): JSX.Element | null {
  const text = staleness();
  return !text ? null : (
    <div class="toast card" data-tone="warning" role="alert">
      <Icon name="warning" />
      <p>{text}</p>
    </div>
  );
}

export function NothingShown(): JSX.Element | null {
  if (paced.value.shown.nodes.size > 0 || !model.graph.loaded.value) return null;
  const isEmpty = model.graph.nodes.size === 0;
  const emptiness = model.isLive ? "Waiting for spans." : "Nothing was on the map at that moment.";
  return (
    <p class="nothing-shown">
      {isEmpty ? emptiness : "Nothing passes these filters. "}
      {!isEmpty && (
        <button
          type="button"
          class="link"
          onClick={() => model.filters.value = NO_FILTERS}
        >
          Clear them
        </button>
      )}
    </p>
  );
}

export function DemoCaption({ title }: { title: string }): JSX.Element {
  return (
    <section ref={useInset("top")} class="caption" aria-label="Demonstration">
      <h2>{title}</h2>
      <p aria-live="polite">{model.caption}</p>
    </section>
  );
}

export function DropTarget(): JSX.Element | null {
  return !isDraggingFile.value ? null : (
    <div class="drop-target">
      <Icon name="upload" />
      <h2>Drop to add to the map</h2>
      <p class="muted">OTLP, Jaeger or Zipkin traces, plain or compressed</p>
    </div>
  );
}
