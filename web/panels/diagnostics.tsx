import { computed, signal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { type Advice, adviceFor, unnamedServices } from "../insight/advice.ts";
import { model } from "../state/app.ts";
import { counted, formatCount } from "../text/figures.ts";
import { Name } from "../widgets/element-button.tsx";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { Popover } from "../widgets/popover.tsx";

const MOST_SERVICES = 5;

const unnamedCount = computed(() => {
  model.graph.structure.value;
  return unnamedServices(model.graph.nodes.values());
});
const advice = computed(() =>
  model.status.value ? adviceFor(model.status.value, unnamedCount.value) : []
);
/** The counts when the report was last open: one old mistake must not keep the badge on all day. */
const seen = signal(new Map<string, number | undefined>());
const problemCount = computed(() =>
  advice.value.filter(({ key, count, isHarmless }) =>
    !isHarmless && (count === undefined || count !== seen.value.get(key))
  ).length
);

function AdviceItem({ item }: { item: Advice }): JSX.Element {
  return (
    <li class="advice" data-harmless={item.isHarmless || undefined}>
      <Icon name={item.isHarmless ? "info" : "warning"} />
      <h3>{item.title}</h3>
      <span class="figure">{item.count !== undefined && formatCount(item.count)}</span>
      {item.key === "history" && <p>{model.status.value?.history.reason}</p>}
      {item.findings.length > 0 && (
        <p class="chips">
          {item.findings.slice(0, MOST_SERVICES).map(({ service, count }) => (
            <span key={service} class="chip">
              <Name>{service}</Name> <span class="muted">{formatCount(count)}</span>
            </span>
          ))}
        </p>
      )}
      <p>
        {item.remedy.split("`").map((part, at) => at % 2 ? <code key={at}>{part}</code> : part)}
      </p>
    </li>
  );
}

/** The server's own words for what it refused lately. */
export function Hints(): JSX.Element | null {
  const hints = model.status.value?.hints ?? [];
  return hints.length === 0 ? null : (
    <div class="hints">
      <h3>Refused lately</h3>
      <ul>{hints.map((hint) => <li key={hint}>{hint}</li>)}</ul>
    </div>
  );
}

function Report(): JSX.Element {
  useSignalEffect(() => {
    seen.value = new Map(advice.value.map(({ key, count }) => [key, count]));
  });
  const status = model.status.value;
  return (
    <>
      <h2>Diagnostics</h2>
      {status && advice.value.length === 0 && (
        <p class="all-clear">
          <Icon name="check" /> Nothing was dropped or refused.
        </p>
      )}
      <ul>{advice.value.map((item) => <AdviceItem key={item.key} item={item} />)}</ul>
      <Hints />
      <p class="footnote">
        {status
          ? `${counted(status.spans, "span")} since the start · ${
            counted(status.viewers, "viewer")
          } · Spanscape ${status.version}`
          : "Waiting for the server."}
      </p>
    </>
  );
}

export function Diagnostics(): JSX.Element {
  const count = problemCount.value;
  return (
    <>
      <IconButton
        icon="pulse"
        label={count > 0 ? `Diagnostics: ${counted(count, "problem")}` : "Diagnostics"}
        shortcut="I"
        popovertarget="diagnostics"
      >
        {count > 0 && <span class="badge">{count}</span>}
      </IconButton>
      <Popover id="diagnostics" label="Diagnostics">
        <Report />
      </Popover>
    </>
  );
}
