import { ServiceMapLayout } from "../engine/map/service-map.ts";
import type { ServiceMap } from "../topology/map.ts";

/** The map with the positions at which the page would show it. */
export function placeMap({ nodes, edges }: ServiceMap): ServiceMap {
  const layout = new ServiceMapLayout();
  try {
    for (const { id, name, namespace } of nodes) {
      layout.addVertex(id, { label: name, group: namespace });
    }
    for (const { source, target } of edges) layout.addEdge(source, target);
    layout.settle();
    return { nodes: nodes.map((node) => ({ ...node, position: layout.position(node.id) })), edges };
  } finally {
    layout.close();
  }
}
