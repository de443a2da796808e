import type { JSX } from "preact";
import { ZOOM_STEP } from "../state/actions.ts";
import { model, scene } from "../state/app.ts";
import { formatCount } from "../text/figures.ts";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { Popover } from "../widgets/popover.tsx";
import { Legend } from "./legend.tsx";

function LevelChoices(): JSX.Element {
  const sizes = model.status.value?.layout.levels ?? [];
  const count = model.graph.levels.value.parents.length + 1;
  const levels = [undefined, ...Array(count).keys()];
  return (
    <>
      <h2>Levels</h2>
      <p class="muted">
        The layout merges matched pairs, level by level. A level is drawn in violet with its own
        matches bold, and the matches that made it in orange.
      </p>
      <div role="radiogroup" aria-label="Overlay">
        {levels.map((level) => (
          <label key={level ?? "off"} class="row">
            <input
              type="radio"
              name="level"
              checked={model.overlayLevel.value === level}
              onChange={() => model.overlayLevel.value = level}
            />
            {level === undefined ? "No overlay" : `Level ${level}`}
            {level !== undefined && <span class="aside">{formatCount(sizes[level])}</span>}
          </label>
        ))}
      </div>
      <label class="row">
        <input
          type="checkbox"
          checked={model.clustering.value}
          onChange={() => model.clustering.value = !model.clustering.value}
        />
        Cluster a big map when zoomed out
      </label>
    </>
  );
}

function Levels(): JSX.Element {
  const level = model.overlayLevel.value;
  return (
    <>
      <button
        type="button"
        class="button card"
        title="Levels (, and .)"
        popovertarget="levels"
        data-on={level !== undefined || undefined}
      >
        <Icon name="layers" />
        <span class="wide-only">{level === undefined ? "Levels" : `Level ${level}`}</span>
      </button>
      <Popover id="levels" label="Levels">
        <LevelChoices />
      </Popover>
    </>
  );
}

export function MapTools(): JSX.Element | null {
  const camera = scene.value;
  return !camera ? null : (
    <div class="map-tools">
      {!model.settings.value?.demo && <Legend />}
      <Levels />
      <div class="button-group card" role="group" aria-label="Zoom">
        <IconButton
          icon="minus"
          label="Zoom out"
          shortcut="-"
          onClick={() => camera.zoomBy(1 / ZOOM_STEP)}
        />
        <IconButton
          icon="plus"
          label="Zoom in"
          shortcut="+"
          onClick={() => camera.zoomBy(ZOOM_STEP)}
        />
        <IconButton
          icon="fit"
          label="Fit and follow the map"
          shortcut="0"
          data-on={camera.following.value || undefined}
          onClick={() => camera.fit()}
        />
      </div>
    </div>
  );
}
