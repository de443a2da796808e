// A focus or a filter can leave a few dozen nodes scattered over a huge map, too small to read when
// all are in view. For as long as it lasts, the huddle draws them together, for this viewer alone.
import { type Elements, type GraphNode, isPlaced } from "../model/elements.ts";
import { arrangeInColumns } from "./columns.ts";
import type { Vector } from "./views.ts";

/** A huddle starts when it would shrink the picture this much, and ends below the second. */
const WORTH_STARTING = 2, WORTH_KEEPING = 1.4;
/** A picture this wide, in the layout's units, can be read as it is. */
const READABLE_EXTENT = 16;

export class Huddle {
  #places = new Map<GraphNode, Vector>();
  #centre = { x: 0, y: 0 };

  get isActive(): boolean {
    return this.#places.size > 0;
  }

  placeOf(node: GraphNode): Vector {
    return (this.isActive && this.#places.get(node)) || node;
  }

  /** Without elements, everything goes back to where the layout has it. */
  gather(elements: Elements | undefined): void {
    const nodes = [...elements?.nodes.values() ?? []].filter(isPlaced);
    const places = arrangeInColumns(nodes, elements?.edges.values() ?? []);
    const before = frameOf(nodes), after = frameOf([...places.values()]);
    // It stays where it began, whoever joins it later.
    if (!this.isActive) this.#centre = before;
    for (const place of places.values()) {
      place.x += this.#centre.x - after.x;
      place.y += this.#centre.y - after.y;
    }
    const isWorthIt =
      before.extent / after.extent > (this.isActive ? WORTH_KEEPING : WORTH_STARTING);
    this.#places = isWorthIt ? places : new Map();
  }
}

function frameOf(points: readonly Vector[]): { x: number; y: number; extent: number } {
  const xs = points.map(({ x }) => x), ys = points.map(({ y }) => y);
  const [left, right, top, bottom] = [
    Math.min(...xs),
    Math.max(...xs),
    Math.min(...ys),
    Math.max(...ys),
  ];
  // A screen is about half again as wide as it is high.
  const extent = Math.max(right - left, 1.5 * (bottom - top), READABLE_EXTENT);
  return { x: (left + right) / 2, y: (top + bottom) / 2, extent };
}
