import type { JSX } from "preact";
import { DEGRADED_SHARE, FAILING_SHARE } from "../model/health.ts";
import type { GlyphName } from "../scene/glyphs.ts";
import { model } from "../state/app.ts";
import { formatShare } from "../text/figures.ts";
import { KIND_NAMES, KINDS } from "../text/names.ts";
import { Glyph } from "../widgets/glyph.tsx";
import { Icon } from "../widgets/icon.tsx";
import { Popover } from "../widgets/popover.tsx";

const MARKS: [GlyphName, string][] = [
  ["failing", `Failing: errors start here, ${formatShare(FAILING_SHARE)} or more`],
  ["degraded", `Degraded: the same, ${formatShare(DEGRADED_SHARE)} or more`],
  ["hurt", "Hurt by something that it calls"],
  ["entry", "Entry point, called from outside"],
  ["new", "New on the map"],
  ["pinned", "Pinned: click the mark to release"],
];

const EDGES = {
  calls: "Calls: wider is busier",
  failing: "Failed calls",
  inferred: "Inferred: only the caller reports it",
  dormant: "Dormant: recurs, but silent now",
  added: "New",
};
const CHANGES = { added: "Added", removed: "Removed", changed: "Clearly changed" };

function EdgeSample({ look }: { look: string }): JSX.Element {
  return (
    <svg class="edge-sample" data-look={look} viewBox="0 0 32 16" aria-hidden="true">
      <path class="stroke" d="M0 8H26" />
      <path d="M25 4.5 32 8l-7 3.5z" />
      {look === "calls" && <circle cx="12" cy="8" r="2.5" />}
      {look === "failing" && <path d="m12 4 4 4-4 4-4-4z" />}
    </svg>
  );
}

function Key(): JSX.Element {
  const edges = { ...EDGES, ...model.moment.value.sinceMs !== undefined && CHANGES };
  return (
    <>
      <h2>Legend</h2>
      <ul class="legend-kinds">
        {KINDS.map((kind) => (
          <li key={kind}>
            <Glyph name={kind} /> {KIND_NAMES[kind]}
          </li>
        ))}
        <li>
          <Glyph name="namespace" /> Namespace
        </li>
        <li>
          <Glyph name="cluster" /> Cluster
        </li>
        <li>
          <Glyph name="service" isDashed /> Only inferred
        </li>
      </ul>
      <ul>
        {MARKS.map(([name, text]) => (
          <li key={name}>
            <Glyph name={name} isMark /> {text}
          </li>
        ))}
      </ul>
      <ul>
        {Object.entries(edges).map(([look, text]) => (
          <li key={look}>
            <EdgeSample look={look} /> {text}
          </li>
        ))}
      </ul>
    </>
  );
}

export function Legend(): JSX.Element {
  return (
    <>
      <button type="button" class="button card" title="Legend (G)" popovertarget="legend">
        <Icon name="info" /> <span class="wide-only">Legend</span>
      </button>
      <Popover id="legend" label="Legend">
        <Key />
      </Popover>
    </>
  );
}
