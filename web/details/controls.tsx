import type { JSX } from "preact";
import type { GraphNode } from "../model/elements.ts";
import type { Direction } from "../model/narrow.ts";
import { focusOn, togglePin } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { setDepth, toggleNamespace } from "../state/map-keys.ts";
import { counted } from "../text/figures.ts";
import { Name } from "../widgets/element-button.tsx";
import { Icon } from "../widgets/icon.tsx";
import { type Choice, Segmented } from "../widgets/segmented.tsx";

const DIRECTIONS: Choice<Direction | undefined>[] = [
  { value: undefined, label: "Off" },
  { value: "upstream", label: "Upstream", title: "Who is hurt if it fails (U)" },
  { value: "downstream", label: "Downstream", title: "What it depends on (D)" },
  { value: "both", label: "Both", title: "Upstream and downstream (B)" },
];
const DEPTHS = [1, 2, 3, 4, 5, Infinity];

export function NodeControls({ node }: { node: GraphNode }): JSX.Element {
  model.graph.structure.value;
  const focus = model.focus.value?.id === node.id ? model.focus.value : undefined;
  return (
    <div class="block">
      <div class="section-title">
        <h3>Focus</h3>
        {focus && (
          <select
            aria-label="Depth"
            value={String(focus.depth)}
            onChange={(event) => setDepth(Number(event.currentTarget.value))}
          >
            {[...new Set([...DEPTHS, focus.depth])].map((depth) => (
              <option key={depth} value={String(depth)}>
                {depth === Infinity ? "Any depth" : `Within ${counted(depth, "call")}`}
              </option>
            ))}
          </select>
        )}
      </div>
      <Segmented
        label="Focus"
        choices={DIRECTIONS}
        value={focus?.direction}
        onChange={(direction) => focusOn(node.id, direction)}
      />
      <div class="actions">
        {model.canPin && !node.members && (
          <button
            type="button"
            class="button"
            data-on={node.pinned || undefined}
            onClick={() => togglePin(node)}
          >
            <Icon name="pin" /> {node.pinned ? "Release" : "Pin"}
          </button>
        )}
        {node.namespace !== undefined && (
          <button
            type="button"
            class="button"
            onClick={() => toggleNamespace(node)}
          >
            <Icon name={node.members ? "expand" : "collapse"} />
            <span class="name">
              {model.collapsed.value.has(node.namespace) ? "Expand" : "Collapse"}{" "}
              <Name>{node.namespace}</Name>
            </span>
          </button>
        )}
      </div>
    </div>
  );
}
