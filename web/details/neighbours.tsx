// The lists of Details that lead to other nodes and edges.
import type { JSX } from "preact";
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { SEVERITY } from "../model/health.ts";
import { selectionOf } from "../state/actions.ts";
import { formatCount, formatLatency, formatRate, formatShare, isFigure } from "../text/figures.ts";
import { nameOfEdge, placeOf } from "../text/names.ts";
import { EdgeName, ElementButton, Name } from "../widgets/element-button.tsx";
import { HealthMark, KindGlyph } from "../widgets/glyph.tsx";
import { ShortList } from "../widgets/short-list.tsx";

/** Calls since the start, unlike rates, seldom swap two rows under the pointer. */
function worstFirst(edges: Iterable<GraphEdge>): GraphEdge[] {
  return [...edges].sort((a, b) => SEVERITY[b.health] - SEVERITY[a.health] || b.calls - a.calls);
}

function columnsOf(edges: GraphEdge[]): string[] {
  return [edges.some((edge) => isFigure(edge.rate)) ? "rate" : "calls", "errors", "p95"];
}

function Cells({ edge }: { edge: GraphEdge }): JSX.Element {
  return (
    <>
      <span class="cell">
        {isFigure(edge.rate) ? formatRate(edge.rate) : formatCount(edge.calls)}
      </span>{" "}
      <span class="cell" data-health={edge.health}>{formatShare(edge.errorShare)}</span>{" "}
      <span class="cell">{formatLatency(edge.p95)}</span>
    </>
  );
}

function NodeRow({ node, aside }: { node: GraphNode; aside?: string }): JSX.Element {
  return (
    <ElementButton to={{ id: node.id }} class="row" title={`${node.name}\n${placeOf(node)}`.trim()}>
      <KindGlyph node={node} />
      <Name>{node.name}</Name>
      {aside !== undefined && <HealthMark health={node.health} />}
      {aside && <span class="aside">{aside}</span>}
    </ElementButton>
  );
}

function Calls(
  { title, edges, end }: { title: string; edges: GraphEdge[]; end: "source" | "target" },
): JSX.Element {
  return (
    <ShortList
      title={title}
      columns={columnsOf(edges)}
      items={edges}
      row={(edge) => (
        <li key={edge.key} class="split-row">
          <NodeRow node={edge[end]} />
          <ElementButton to={selectionOf(edge)} class="row" title={nameOfEdge(edge)}>
            <Cells edge={edge} />
          </ElementButton>
        </li>
      )}
    />
  );
}

export function Neighbours({ node }: { node: GraphNode }): JSX.Element {
  return (
    <>
      <Calls title="Callers" edges={worstFirst(node.incoming)} end="source" />
      <Calls title="Callees" edges={worstFirst(node.outgoing)} end="target" />
    </>
  );
}

export function Ends({ edge }: { edge: GraphEdge }): JSX.Element {
  return (
    <ul class="block" aria-label="Ends">
      <li>
        <NodeRow node={edge.source} aside="caller" />
      </li>
      <li>
        <NodeRow node={edge.target} aside="callee" />
      </li>
    </ul>
  );
}

export function Members({ nodes }: { nodes: GraphNode[] }): JSX.Element {
  return (
    <ShortList
      title="Members"
      items={nodes.toSorted((a, b) => SEVERITY[b.health] - SEVERITY[a.health])}
      row={(node) => (
        <li key={node.id}>
          <NodeRow node={node} aside="" />
        </li>
      )}
    />
  );
}

export function SummedEdges({ edges }: { edges: GraphEdge[] }): JSX.Element {
  return (
    <ShortList
      title="Edges"
      columns={columnsOf(edges)}
      items={worstFirst(edges)}
      row={(edge) => (
        <li key={edge.key}>
          <ElementButton to={selectionOf(edge)} class="row" title={nameOfEdge(edge)}>
            <EdgeName source={edge.source.name} target={edge.target.name} />
            <span class="aside">
              <Cells edge={edge} />
            </span>
          </ElementButton>
        </li>
      )}
    />
  );
}
