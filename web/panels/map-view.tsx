import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Scene } from "../scene/scene.ts";
import { hasWebGl, model, scene, showsTable } from "../state/app.ts";
import { describeNode, HEALTH_NAMES } from "../text/names.ts";

/** Holds no figures, or a screen reader would repeat it every second. */
const spokenSelection = computed(() => {
  const { node, edge } = model.selected.value;
  if (node) return `${node.name}. ${describeNode(node)}. ${HEALTH_NAMES[node.health]}.`;
  return edge ? `${edge.source.name} calls ${edge.target.name}. ${HEALTH_NAMES[edge.health]}.` : "";
});

export function MapView(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    Scene.create(canvas.current!, model).then((created) => {
      scene.value = created;
      hasWebGl.value = created !== undefined;
    });
  }, []);
  return (
    <>
      <div
        class="map"
        role="application"
        aria-label="Service map. Arrow keys go from node to node, T shows a table, and ? lists all keys."
        tabIndex={0}
        hidden={showsTable()}
      >
        <canvas ref={canvas} />
      </div>
      <p class="spoken" aria-live="polite">{spokenSelection}</p>
    </>
  );
}
