// What a click or a tap on the map does.
import type { Hit } from "./picking.ts";
import type { Picture } from "./picture.ts";

export function click({ model, director, isDemo }: Picture, hit: Hit): void {
  const node = hit.node?.node, edge = hit.edge?.edge;
  if (isDemo) {
    if (node?.pinned && model.canPin) model.unpin(node.id);
  } else if (hit.namespace !== undefined) model.toggleCollapsed(hit.namespace);
  else if (node && hit.isPinMark && model.canPin) model.unpin(node.id);
  else if (node?.group === "cluster") director.enter(node);
  else if (node) model.selection.value = { id: node.id };
  else if (edge?.source.group === "cluster" || edge?.target.group === "cluster") {
    // An edge between clusters is gone at the next zoom, so the worst of its calls is selected.
    const { source, target } = edge.members!.reduce((a, b) =>
      (b.errorShare - a.errorShare || b.weight - a.weight) > 0 ? b : a
    );
    model.selection.value = { source: source.id, target: target.id };
  } else model.selection.value = edge && { source: edge.source.id, target: edge.target.id };
}

/** `hit` is that of the first click, since the map may have moved in answer to it. */
export function doubleClick({ model, director, isDemo }: Picture, hit: Hit): void {
  const node = hit.node?.node;
  if (!node && !hit.edge && hit.namespace === undefined) director.follow();
  else if (!node || isDemo || hit.isPinMark || node.group === "cluster") return;
  else if (node.group === "namespace") {
    model.selection.value = undefined;
    model.toggleCollapsed(node.name);
  } else {
    const isFocused = model.focus.peek()?.id === node.id;
    model.focus.value = isFocused ? undefined : { id: node.id, direction: "both", depth: Infinity };
  }
}
