// The first thing to read: what is failing, who is hurt by it, and the worst edges.
import { computed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { countByHealth, hurtBy, mostFailing, slowest, worstOrigins } from "../insight/trouble.ts";
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { selectionOf } from "../state/actions.ts";
import { isOverviewOpen, model, paced } from "../state/app.ts";
import { formatCount, formatLatency, formatShare } from "../text/figures.ts";
import { HEALTH_NAMES, nameOfEdge, placeOf } from "../text/names.ts";
import { EdgeName, ElementButton, Name, NodeChips } from "../widgets/element-button.tsx";
import { HealthMark } from "../widgets/glyph.tsx";
import { Icon } from "../widgets/icon.tsx";

const FEW_ORIGINS = 3;
const MANY_ORIGINS = 30;
const WORST_EDGES = 5;
const MOST_HURT = 4;

/** Of the whole map, so that no filter hides an outage. */
export const healthCounts = computed(() => {
  paced.value;
  return countByHealth(model.graph.nodes.values());
});

const hasCalls = computed(() => {
  paced.value;
  for (const edge of model.graph.edges.values()) if (edge.weight > 0) return true;
  return false;
});

function Origin({ node }: { node: GraphNode }): JSX.Element {
  const hurt = hurtBy(node);
  return (
    <li class="origin" data-health={node.health}>
      <ElementButton
        to={{ id: node.id }}
        class="row"
        title={`${node.name}\n${placeOf(node)}`.trim()}
      >
        <HealthMark health={node.health} />
        <Name>{node.name}</Name>
        <span class="aside" data-health={node.health}>{formatShare(node.errorShare)} errors</span>
      </ElementButton>
      {hurt.length > 0 && (
        <p class="chips">
          <span class="muted">Hurts</span> <NodeChips nodes={hurt} most={MOST_HURT} />
        </p>
      )}
    </li>
  );
}

function Origins(): JSX.Element | null {
  const showsAll = useSignal(false);
  const { narrowed } = paced.value;
  const all = healthCounts.value.failing + healthCounts.value.degraded;
  if (all === 0) return null;
  const { failing, degraded } = countByHealth(narrowed.nodes.values());
  const inView = failing + degraded;
  const origins = worstOrigins(narrowed, showsAll.value ? MANY_ORIGINS : FEW_ORIGINS);
  return (
    <div class="origins">
      <ul aria-label="Where errors start">
        {origins.map((node) => <Origin key={node.id} node={node} />)}
      </ul>
      {inView > FEW_ORIGINS && (
        <button
          type="button"
          class="link"
          onClick={() => showsAll.value = !showsAll.value}
        >
          {showsAll.value
            ? "Show fewer"
            : `Show ${Math.min(inView, MANY_ORIGINS) - FEW_ORIGINS} more`}
        </button>
      )}
      {all > inView && <p class="empty">{formatCount(all - inView)} outside this view</p>}
    </div>
  );
}

interface RankingProps {
  title: string;
  unit: string;
  edges: GraphEdge[];
  figure: "errorShare" | "p95";
}

function Ranking({ title, unit, edges, figure }: RankingProps): JSX.Element | null {
  if (edges.length === 0) return null;
  const format = figure === "p95" ? formatLatency : formatShare;
  return (
    <div class="ranking">
      <div class="section-title">
        <h3>{title}</h3>
        <span>{unit}</span>
      </div>
      <ol aria-label={title}>
        {edges.map((edge) => (
          <li key={edge.key}>
            <ElementButton to={selectionOf(edge)} class="row" title={nameOfEdge(edge)}>
              <EdgeName source={edge.source.name} target={edge.target.name} />
              <span class="aside figure" data-health={figure === "p95" ? undefined : edge.health}>
                {format(edge[figure])}
              </span>
            </ElementButton>
          </li>
        ))}
      </ol>
    </div>
  );
}

function Rankings(): JSX.Element {
  const { narrowed } = paced.value;
  return (
    <>
      <Ranking
        title="Most errors"
        unit="of calls"
        figure="errorShare"
        edges={mostFailing(narrowed, WORST_EDGES)}
      />
      <Ranking title="Slowest" unit="p95" figure="p95" edges={slowest(narrowed, WORST_EDGES)} />
    </>
  );
}

function Verdict(): JSX.Element {
  const counts = healthCounts.value;
  const present = (["failing", "degraded", "hurt"] as const).filter((health) => counts[health] > 0);
  // Silence is not health: the exporters may be what is down.
  if (present.length === 0 && !hasCalls.value) return <span class="muted">No recent calls</span>;
  if (present.length === 0) {
    return (
      <span class="all-clear">
        <Icon name="check" /> Nothing is failing
      </span>
    );
  }
  return (
    <>
      {present.map((health) => (
        <span key={health} data-health={health}>
          {formatCount(counts[health])} {HEALTH_NAMES[health].toLowerCase()}
          {" "}
        </span>
      ))}
    </>
  );
}

export function Overview(): JSX.Element {
  const isOpen = isOverviewOpen.value;
  return (
    <section class="overview card" aria-label="Health">
      <h2>
        <button
          type="button"
          class="verdict"
          aria-expanded={isOpen}
          title={`${isOpen ? "Hide" : "Show"} the worst edges (O)`}
          onClick={() => isOverviewOpen.value = !isOpen}
        >
          <Verdict />
          <Icon name={isOpen ? "chevronUp" : "chevronDown"} />
        </button>
      </h2>
      {isOpen
        ? (
          <div class="scroll">
            <Origins />
            <Rankings />
          </div>
        )
        : <WorstOrigin />}
    </section>
  );
}

function WorstOrigin(): JSX.Element | null {
  const [node] = worstOrigins(paced.value.narrowed, 1);
  return node
    ? (
      <ul class="origins">
        <Origin node={node} />
      </ul>
    )
    : null;
}
