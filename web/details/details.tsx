import type { JSX } from "preact";
import type { Detail } from "../../topology/map.ts";
import { causesOf, hurtBy, isOrigin } from "../insight/trouble.ts";
import { type GraphEdge, type GraphNode, isInferred } from "../model/elements.ts";
import { namespaceOfId } from "../model/fold.ts";
import type { Selection } from "../model/model.ts";
import { copy, endsOf, focusMap } from "../state/actions.ts";
import { type Answer, apiPath, useAnswer } from "../state/api.ts";
import { isNarrow, model } from "../state/app.ts";
import { linkToView } from "../state/follow-address.ts";
import { counted, formatShare } from "../text/figures.ts";
import { describeNode, HEALTH_NAMES } from "../text/names.ts";
import { formatMoment } from "../text/times.ts";
import { EdgeName, Name, NodeChips } from "../widgets/element-button.tsx";
import { HealthMark, KindGlyph } from "../widgets/glyph.tsx";
import { IconButton } from "../widgets/icon.tsx";
import { useInset } from "../widgets/use-inset.ts";
import { NodeControls } from "./controls.tsx";
import { Figures } from "./figures.tsx";
import { Ends, Members, Neighbours, SummedEdges } from "./neighbours.tsx";
import { Samples } from "./samples.tsx";

const REFRESH_MS = 2000;
const MOST_CHIPS = 8;

function Trouble({ node }: { node: GraphNode }): JSX.Element | null {
  if (node.health === "healthy" || node.members) return null;
  const [causes, hurt] = [causesOf(node), hurtBy(node)];
  return (
    <div class="origin trouble" data-health={node.health}>
      <p class="trouble-title">
        <HealthMark health={node.health} />
        {isOrigin(node)
          ? `${HEALTH_NAMES[node.health]}: ${formatShare(node.errorShare)} of calls to it fail`
          : "Something that it calls is failing"}
      </p>
      {causes.length > 0 && (
        <p class="chips">
          <span class="muted">Hurt by</span> <NodeChips nodes={causes} most={MOST_CHIPS} />
        </p>
      )}
      {hurt.length > 0 && (
        <p class="chips">
          <span class="muted">Hurts</span> <NodeChips nodes={hurt} most={MOST_CHIPS} />
        </p>
      )}
    </div>
  );
}

/** What is worth knowing about it beyond its figures. */
function notesOn(node: GraphNode | undefined, edge: GraphEdge | undefined): string[] {
  const { sinceMs, dormant, change } = (node ?? edge)!;
  const { nodes, edges } = model.narrowed.value;
  const isHidden = node
    ? !node.members && !nodes.has(node.id)
    : !edge!.members && !edges.has(edge!.key);
  return [
    change === "added" && "Added between the two moments.",
    change === "removed" && "Removed between the two moments. These are its earlier figures.",
    node?.inferred && "Inferred from its callers' spans.",
    edge && isInferred(edge) && "Inferred from the caller's spans.",
    dormant && "Dormant: silent now, but it has come back before.",
    sinceMs !== undefined && `On the map since ${formatMoment(sinceMs, model.nowMs())}.`,
    isHidden && "Hidden by the focus or a filter.",
  ].filter((note) => typeof note === "string");
}

function useDetail(selection: Selection, exists: boolean, isRemoved: boolean): Answer<Detail> {
  const { moment } = model.shownMoment.value;
  const atMs = isRemoved ? moment.sinceMs : moment.atMs;
  return useAnswer<Detail>({
    // It may leave the map while the request is under way, and browsers log a 404 as an error.
    path: () => exists ? apiPath("detail", { ...selection, at: atMs, missing: "null" }) : undefined,
    version: `${atMs} ${exists}`,
    everyMs: atMs === undefined ? REFRESH_MS : undefined,
  });
}

function Body({ selection }: { selection: Selection }): JSX.Element {
  const { node, edge } = model.selected.value;
  const element = node ?? edge;
  const hasFigures = element !== undefined && !model.settings.value?.demo;
  const answer = useDetail(
    selection,
    hasFigures && !element.members,
    element?.change === "removed",
  );
  if (!element) {
    const when = model.isLive ? "now" : "at this moment";
    return <p class="empty">{model.graph.loaded.value ? `Not on the map ${when}.` : "Loading…"}</p>;
  }
  const notes = notesOn(node, edge);
  return (
    <div class="scroll">
      {node && <Trouble node={node} />}
      {edge && <Ends edge={edge} />}
      {hasFigures && <Figures node={node} edge={edge} answer={answer} />}
      {node && <NodeControls node={node} />}
      {node?.members && <Members nodes={node.members} />}
      {node && <Neighbours node={node} />}
      {edge?.members && <SummedEdges edges={edge.members} />}
      {answer.data && <Samples detail={answer.data} />}
      {notes.length > 0 && <p class="footnote">{notes.join(" ")}</p>}
    </div>
  );
}

function Title({ selection }: { selection: Selection }): JSX.Element {
  const { node, edge } = model.selected.value;
  const [first, second] = endsOf(selection).map((id) =>
    model.graph.nodes.get(id)?.name ?? namespaceOfId(id) ?? id
  );
  return (
    <>
      {node && <KindGlyph node={node} />}
      <div>
        <h2 title={second === undefined ? first : `${first} → ${second}`}>
          {second === undefined
            ? <Name>{first}</Name>
            : <EdgeName source={first} target={second} />}
        </h2>
        <p class="muted">
          {node && describeNode(node)}
          {node?.entry && " · entry point"}
          {edge && (edge.members
            ? `The sum of ${counted(edge.members.length, "edge")}`
            : counted(edge.calls, "call"))}
        </p>
      </div>
    </>
  );
}

function close(): void {
  model.selection.value = undefined;
  focusMap();
}

export function Details({ selection }: { selection: Selection }): JSX.Element {
  const panel = useInset<HTMLElement>(isNarrow.value ? "bottom" : "right");
  return (
    <section ref={panel} class="details card" role="region" aria-label="Details" tabIndex={-1}>
      <div class="details-title">
        <Title selection={selection} />
        <IconButton
          icon="link"
          label="Copy a link"
          onClick={() => copy(linkToView(), "a link to this view")}
        />
        <IconButton icon="close" label="Close" shortcut="Esc" onClick={close} />
      </div>
      <Body key={JSON.stringify(selection)} selection={selection} />
    </section>
  );
}
