import { computed, useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { type GraphNode, isPlaced } from "../model/elements.ts";
import { isNarrow, model, paced } from "../state/app.ts";
import { Changes } from "../timeline/changes.tsx";
import { useInset } from "../widgets/use-inset.ts";
import { Overview } from "./overview.tsx";

/** The other side must be this much better before the map moves there. */
const WORTH_MOVING = 1.08;
/** A card within this share of the height is cheap to stay below. */
const SHORT_SHARE = 0.12;
/** Layout units around the nodes, for their labels. */
const MARGIN = 2;

export const isComparing = computed(() => model.moment.value.sinceMs !== undefined);

function extentOf(nodes: Iterable<GraphNode>): { width: number; height: number } {
  let left = Infinity, right = -Infinity, top = Infinity, bottom = -Infinity;
  for (const node of nodes) {
    if (!isPlaced(node)) continue;
    left = Math.min(left, node.x);
    right = Math.max(right, node.x);
    top = Math.min(top, node.y);
    bottom = Math.max(bottom, node.y);
  }
  return { width: Math.max(0, right - left) + MARGIN, height: Math.max(0, bottom - top) + MARGIN };
}

/** The card in the corner. The map goes beside it or below it, wherever it can be larger. */
export function Sidebar(): JSX.Element {
  const side = useSignal<"left" | "top">("left");
  const card = useInset<HTMLDivElement>(isNarrow.value ? "top" : side.value);
  useSignalEffect(() => {
    model.graph.resting.value;
    const { width, height } = extentOf(paced.value.narrowed.nodes.values());
    if (!card.current) return;
    const { offsetWidth, offsetHeight, parentElement: stage } = card.current;
    const scaleWithout = (left: number, top: number): number =>
      Math.min((stage!.clientWidth - left) / width, (stage!.clientHeight - top) / height);
    const gain = scaleWithout(0, offsetHeight) / scaleWithout(offsetWidth, 0);
    if (gain > WORTH_MOVING || offsetHeight < stage!.clientHeight * SHORT_SHARE) side.value = "top";
    else if (gain < 1 / WORTH_MOVING) side.value = "left";
  });
  return <div ref={card} class="sidebar">{isComparing.value ? <Changes /> : <Overview />}</div>;
}
