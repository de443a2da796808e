// What the labels say, and in which type.
import type { GraphNode } from "../../model/elements.ts";
import { isWorse } from "../../model/fold.ts";
import { formatCount, formatRate, formatShare } from "../../text/figures.ts";
import type { TextStyle } from "../painter.ts";
import type { Palette } from "../palette.ts";
import { shorten } from "../text.ts";
import type { EdgeView, NodeView } from "../views.ts";

export interface Line {
  text: string;
  style: TextStyle;
}

export function titleOf(view: NodeView, size: number, palette: Palette): Line {
  const { name, health, group, inferred, dormant, change } = view.node;
  if (view.titleOf !== name) {
    view.titleOf = name;
    view.title = shorten(name);
  }
  const isQuiet = health === "healthy" && (inferred || dormant || change === "removed");
  return {
    text: view.title,
    style: {
      size: group ? Math.max(size, 12) : size,
      weight: health === "failing" || group ? 650 : 500,
      color: isQuiet ? palette.mutedText : palette.text,
    },
  };
}

/** The second line: what is wrong, or else what tells it from others. */
export function noteOf(view: NodeView, palette: Palette): Line | undefined {
  const { node } = view;
  if (node.health !== "healthy") {
    const color = node.health === "failing" ? palette.failing : palette.degradedText;
    const weight = node.health === "hurt" ? 500 : 650;
    return {
      text: node.members ? groupTrouble(node) : trouble(node),
      style: { size: 11, weight, color },
    };
  }
  const text = node.group === "namespace"
    ? `${node.members!.length} ${node.members!.length === 1 ? "service" : "services"}`
    : node.group === "cluster"
    ? node.namespace
    : view.hasNamesake && (node.environment ?? node.namespace ?? node.system);
  if (!text) return undefined;
  return { text: shorten(text), style: { size: 11, weight: 450, color: palette.mutedText } };
}

function trouble({ health, errorShare, cause }: GraphNode): string {
  if (health !== "hurt") return `${formatShare(errorShare)} errors`;
  return cause ? `hurt by ${shorten(cause.name)}` : "hurt";
}

function groupTrouble({ members, health }: GraphNode): string {
  const ill = members!.filter((member) => member.health === health);
  if (health === "hurt") return `${ill.length} hurt`;
  const worst = ill.reduce((a, b) => isWorse(b, a) ? b : a, ill[0] ?? members![0]);
  return `${shorten(worst.name)}${ill.length > 1 ? ` +${ill.length - 1}` : ""} ${health}`;
}

/** The share that fails on an unhealthy edge, and the traffic on a lit one. */
export function figureOf(
  { edge, litGoal, isNotable }: EdgeView,
  palette: Palette,
): Line | undefined {
  if (edge.change) return undefined;
  if (isNotable) {
    const pill = edge.health === "failing" ? palette.failing : palette.degradedText;
    const style = { size: 10, weight: 650, color: palette.background, pill };
    return { text: formatShare(edge.errorShare), style };
  }
  if (litGoal === 0 || edge.calls === 0) return undefined;
  const text = edge.rate >= 0 ? formatRate(edge.rate) : `${formatCount(edge.calls)}×`;
  return {
    text,
    style: { size: 10, weight: 600, color: palette.background, pill: palette.accent },
  };
}
