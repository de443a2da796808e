import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type GraphEdge, type GraphNode, isInferred } from "../model/elements.ts";
import { model } from "../state/app.ts";
import {
  counted,
  formatCount,
  formatLatency,
  formatRate,
  formatShare,
  isFigure,
} from "../text/figures.ts";
import { describeNode, HEALTH_NAMES } from "../text/names.ts";
import { EdgeName, Name } from "../widgets/element-button.tsx";
import { HealthMark } from "../widgets/glyph.tsx";

const POINTER_GAP = 32;
const NAMED_MEMBERS = 4;

function Figures({ figures }: { figures: [string, string][] }): JSX.Element {
  return (
    <dl class="hover-figures">
      {figures.map(([name, text]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

function NodeCard({ node }: { node: GraphNode }): JSX.Element {
  if (model.settings.peek()?.demo) {
    return (
      <h2>
        <Name>{node.name}</Name>
      </h2>
    );
  }
  const figures: [string, string][] = [];
  if (isFigure(node.rate)) figures.push(["Rate", formatRate(node.rate)]);
  if (node.incoming.size > 0 && !node.members) {
    figures.push(["Errors", formatShare(node.errorShare)]);
  }
  figures.push(["Callers", formatCount(node.incoming.size)], [
    "Callees",
    formatCount(node.outgoing.size),
  ]);
  const members = node.members?.slice(0, NAMED_MEMBERS).map(({ name }) => name).join(", ");
  return (
    <>
      <h2>
        <Name>{node.name}</Name>
        {node.health !== "healthy" && (
          <span class="aside" data-health={node.health}>
            <HealthMark health={node.health} /> {HEALTH_NAMES[node.health]}
          </span>
        )}
      </h2>
      <p>{describeNode(node)}</p>
      {members && <p>{members}{node.members!.length > NAMED_MEMBERS && "…"}</p>}
      <Figures figures={figures} />
    </>
  );
}

function EdgeCard({ edge }: { edge: GraphEdge }): JSX.Element {
  const figures: [string, string][] = [
    isFigure(edge.rate) ? ["Rate", formatRate(edge.rate)] : ["Calls", formatCount(edge.calls)],
    ["Errors", formatShare(edge.errorShare)],
  ];
  for (const name of ["p50", "p95", "p99"] as const) {
    if (isFigure(edge[name])) figures.push([name, formatLatency(edge[name])]);
  }
  return (
    <>
      <h2>
        <EdgeName source={edge.source.name} target={edge.target.name} />
      </h2>
      {edge.members && <p>The sum of {counted(edge.members.length, "edge")}</p>}
      {isInferred(edge) && <p>Inferred from the caller's spans</p>}
      {!model.settings.peek()?.demo && <Figures figures={figures} />}
    </>
  );
}

export function HoverCard(): JSX.Element | null {
  const card = useRef<HTMLDivElement>(null);
  const hover = model.hover.value;
  if (hover) model.graph.figures.value;
  useLayoutEffect(() => {
    const element = card.current;
    if (!element || !hover) return;
    const { offsetWidth, offsetHeight, parentElement: stage } = element;
    // Calls run across the map, so a card above the pointer hides the fewest of them.
    const x = Math.max(0, Math.min(stage!.clientWidth - offsetWidth, hover.x - offsetWidth / 2));
    const above = hover.y - POINTER_GAP - offsetHeight;
    const y = above >= 0 ? above : hover.y + POINTER_GAP;
    element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
  });
  return !hover ? null : (
    <div ref={card} class="hover-card card" role="tooltip">
      {hover.node && <NodeCard node={hover.node} />}
      {hover.edge && <EdgeCard edge={hover.edge} />}
    </div>
  );
}
