// The library: the layout engine on its own, and the whole product as a Hono app.
export * from "./engine/mod.ts";
export { ServiceMapLayout, type ServiceMapOptions } from "./engine/map/service-map.ts";
export type { VertexTraits } from "./engine/map/traits.ts";
export { createSpanscape, type Spanscape } from "./server/spanscape.ts";
export type { SpanscapeOptions } from "./server/options.ts";
export type { Limits } from "./server/limits.ts";
export type { Log, LogLevel } from "./server/log.ts";
export type { Status } from "./server/status.ts";
export type { GraphEvent, MapDiff, MapEdge, MapNode, ServiceMap } from "./topology/map.ts";
