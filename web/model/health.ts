// Tells where errors start from where they are only passed on, so that one failing service does not
// paint all its callers red.
import { type EdgeHealth, type GraphEdge, type GraphNode, isInferred } from "./elements.ts";

export const DEGRADED_SHARE = 0.01;
export const FAILING_SHARE = 0.05;
/** A node is only passing errors on when its own failed calls come to this share of them. */
const EXPLAINED_SHARE = 0.5;

export const SEVERITY = { healthy: 0, hurt: 1, degraded: 2, failing: 3 } as const;

export function healthOfShare(errorShare: number): EdgeHealth {
  if (errorShare >= FAILING_SHARE) return "failing";
  return errorShare >= DEGRADED_SHARE ? "degraded" : "healthy";
}

export function assessEdge(edge: GraphEdge): void {
  const hasRates = !Number.isNaN(edge.rate);
  edge.weight = hasRates ? edge.rate : edge.calls / 60;
  edge.errorShare = (hasRates ? edge.errorRate : edge.errors / edge.calls) || 0;
  edge.health = edge.change === "removed" ? "healthy" : healthOfShare(edge.errorShare);
}

/** Its edges must be assessed first. */
export function assessNode(node: GraphNode): void {
  let weightIn = 0, weightOut = 0, failedIn = 0, failedOut = 0, rateIn = NaN, rateOut = NaN;
  let failsACaller = false;
  let isHurt = false, isDormant = true, isOnlyInferred = true, added = 0, removed = 0;
  for (const edge of node.incoming) {
    isDormant &&= edge.dormant;
    isOnlyInferred &&= isInferred(edge);
    if (edge.change === "added") added++;
    if (edge.change === "removed") {
      removed++;
      continue;
    }
    weightIn += edge.weight;
    failedIn += edge.weight * edge.errorShare;
    failsACaller ||= edge.health !== "healthy";
    if (edge.rate >= 0) rateIn = (rateIn || 0) + edge.rate;
  }
  for (const edge of node.outgoing) {
    isDormant &&= edge.dormant;
    if (edge.change === "added") added++;
    if (edge.change === "removed") removed++;
    if (edge.target === node || edge.change === "removed") continue;
    weightOut += edge.weight;
    if (edge.rate >= 0) rateOut = (rateOut || 0) + edge.rate;
    if (edge.health === "healthy") continue;
    isHurt = true;
    failedOut += edge.weight * edge.errorShare;
  }

  const degree = node.incoming.size + node.outgoing.size;
  node.rate = node.incoming.size > 0 ? rateIn : rateOut;
  node.weight = weightIn + weightOut;
  node.errorShare = failedIn / weightIn || 0;
  node.dormant = degree > 0 && isDormant;
  node.inferred = node.kind === "external" ||
    (isOnlyInferred && node.incoming.size > 0 && node.outgoing.size === 0 && !node.entry);
  node.change = undefined;
  if (degree > 0 && added === degree) node.change = "added";
  if (degree > 0 && removed === degree) node.change = "removed";

  const isOrigin = failsACaller && failedOut < failedIn * EXPLAINED_SHARE;
  node.health = isOrigin ? healthOfOrigin(node) : isHurt ? "hurt" : "healthy";
}

/** Failing one caller makes it degraded, however well it serves the others. */
function healthOfOrigin({ errorShare }: GraphNode): EdgeHealth {
  return errorShare >= FAILING_SHARE ? "failing" : "degraded";
}

/**
 * Gives each hurt node its cause: the worst origin that it reaches by unhealthy edges. Errors that
 * go round a cycle explain each other, so there the worst node of the cycle is taken for the origin.
 */
export function traceCauses(nodes: Iterable<GraphNode>): void {
  const unexplained = new Set<GraphNode>();
  const origins: GraphNode[] = [];
  for (const node of nodes) {
    node.cause = undefined;
    if (node.health === "hurt") unexplained.add(node);
    else if (node.health !== "healthy") origins.push(node);
  }
  const blame = (origin: GraphNode): void => {
    const queue = [origin];
    for (const node of queue) {
      for (const { source, health } of node.incoming) {
        if (health === "healthy" || !unexplained.delete(source)) continue;
        source.cause = origin;
        queue.push(source);
      }
    }
  };
  const worstFirst = (a: GraphNode, b: GraphNode): number => b.errorShare - a.errorShare;
  origins.sort(worstFirst).forEach(blame);
  for (const node of [...unexplained].sort(worstFirst)) {
    if (!unexplained.has(node) || !callsItself(node, unexplained)) continue;
    unexplained.delete(node);
    node.health = healthOfOrigin(node);
    blame(node);
  }
}

function callsItself(start: GraphNode, among: Set<GraphNode>): boolean {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const { target, health } of node.outgoing) {
      if (health === "healthy" || target === node || !among.has(target)) continue;
      if (target === start) return true;
      reached.add(target);
    }
  }
  return false;
}
