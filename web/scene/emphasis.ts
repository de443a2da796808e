// Lights up what is selected or pointed at, with its neighbours, and lets the rest step back.
import { edgeKey, type GraphEdge, type GraphNode } from "../model/elements.ts";
import type { Model } from "../model/model.ts";
import type { Stage } from "./stage.ts";
import type { EdgeView, NodeView } from "./views.ts";

const SELECTED_DIM = 1;
const HOVERED_DIM = 0.6;
/** Trouble stays in sight whatever is selected. */
const NOTABLE_DIM = 0.4;

export function emphasize(stage: Stage, model: Model): void {
  const viewOf = ({ node, edge }: { node?: GraphNode; edge?: GraphEdge } = {}) => {
    if (node) return stage.standIn(node);
    const source = edge && stage.standIn(edge.source), target = edge && stage.standIn(edge.target);
    if (!source || !target) return undefined;
    return stage.edgeByKey.get(edgeKey(source.node.id, target.node.id)) ?? source;
  };
  const highlight = model.highlight.peek();
  const focus = model.focus.peek();
  const selected: NodeView | EdgeView | undefined = viewOf(model.selected.peek());
  const pointed = viewOf(highlight ? model.find(highlight) : model.hover.peek());
  const focused = focus && viewOf(model.find({ id: focus.id }));
  // A focus has already hidden what does not matter to its node.
  const dim = selected && selected !== focused ? SELECTED_DIM : pointed ? HOVERED_DIM : 0;

  for (const view of stage.nodes) {
    view.isLit = view === selected || view === pointed;
    view.ringGoal = view === selected ? 1 : view === pointed || view === focused ? 0.5 : 0;
  }
  for (const view of stage.edges) {
    const { source, target } = view;
    const isSubject = view === selected || view === pointed;
    const isLit = view.isPresent && (isSubject || source === selected || target === selected ||
      source === pointed || target === pointed);
    view.litGoal = isSubject ? 1 : isLit ? 0.6 : 0;
    view.dimGoal = isLit ? 0 : view.isNotable ? dim * NOTABLE_DIM : dim;
    if (isLit) source.isLit = target.isLit = true;
  }
  for (const view of stage.nodes) {
    view.dimGoal = view.isLit ? 0 : view.node.health === "healthy" ? dim : dim * NOTABLE_DIM;
  }
}
