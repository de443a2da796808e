// Operations, and the traces that lead on to the user's own trace viewer.
import type { JSX } from "preact";
import type { Detail, TraceSample } from "../../topology/map.ts";
import { healthOfShare } from "../model/health.ts";
import { copy } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { formatCount, formatLatency, formatShare } from "../text/figures.ts";
import { formatMoment } from "../text/times.ts";
import { Name } from "../widgets/element-button.tsx";
import { Icon } from "../widgets/icon.tsx";
import { ShortList } from "../widgets/short-list.tsx";

const FEW_OPERATIONS = 5;
const FEW_TRACES = 3;

function traceRow({ traceId, atMs, durationMs, operation }: TraceSample): JSX.Element {
  const template = model.settings.peek()?.traceUrl;
  const content = (
    <>
      <Icon name={template ? "external" : "copy"} />
      <code class="name">{traceId}</code>{" "}
      <span class="aside">{formatMoment(atMs, model.nowMs())}</span>{" "}
      <span class="cell">{formatLatency(durationMs)}</span>
    </>
  );
  const title = [operation, traceId].filter(Boolean).join("\n");
  return (
    <li key={`${traceId} ${atMs} ${durationMs}`}>
      {template
        ? (
          <a
            class="row trace"
            title={title}
            href={template.replaceAll("{traceId}", encodeURIComponent(traceId))}
            target="_blank"
            rel="noreferrer"
          >
            {content}
          </a>
        )
        : (
          <button
            type="button"
            class="row trace"
            title={`${title}\nStart with --trace-url to make this a link.`}
            onClick={() => copy(traceId, "the trace id")}
          >
            {content}
          </button>
        )}
    </li>
  );
}

export function Samples({ detail }: { detail: Detail }): JSX.Element {
  return (
    <>
      <ShortList
        title="Failed traces"
        items={detail.failedTraces}
        few={FEW_TRACES}
        row={traceRow}
      />
      <ShortList
        title="Busiest operations"
        columns={["calls", "errors"]}
        items={detail.operations}
        few={FEW_OPERATIONS}
        row={({ name, calls, errors }) => (
          <li key={name} class="row" title={name}>
            <Name>{name}</Name>
            <span class="aside">
              <span class="cell">{formatCount(calls)}</span>{" "}
              <span class="cell" data-health={healthOfShare(errors / calls)}>
                {formatShare(errors / calls)}
              </span>
            </span>
          </li>
        )}
      />

      <ShortList title="Slow traces" items={detail.slowTraces} few={FEW_TRACES} row={traceRow} />
    </>
  );
}
