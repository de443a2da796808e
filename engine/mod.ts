/**
 * Online multilevel layout of a changing graph.
 *
 * ```ts
 * const layout = new Layout();
 * layout.addEdge("web", "cart");
 * while (layout.step()) console.log(layout.position("cart"));
 * ```
 * @module
 */
export { type ExtraForce, type ForceField, STRIDE } from "./extra-force.ts";
export { Layout, type SettleOptions, type SettleProgress } from "./layout.ts";
export type { LevelView } from "./level-view.ts";
export type { LayoutOptions } from "./options.ts";
