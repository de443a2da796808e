// Turns the counts of `/api/status` into what to do about them.
import type { Finding, Status } from "../../server/status.ts";
import type { GraphNode } from "../model/elements.ts";
import { DROP_ADVICE, REFUSAL_ADVICE, type Remedy } from "./remedies.ts";

export interface Advice extends Remedy {
  key: string;
  count?: number;
  /** The services that it comes from, the worst first. */
  findings: Finding[];
}

const UNKNOWN_SERVICE: Remedy = {
  title: "Services without a name",
  remedy: "Programs that set no name all merge into unknown_service. Give each its own with " +
    "`OTEL_SERVICE_NAME`.",
};

/** A few parents are always lost: to a crash, or to a caller that started before Spanscape. */
const NORMAL_ORPHAN_SHARE = 0.001;

function counts(status: Status, group: "dropped" | "refused"): Advice[] {
  const [known, verb] = group === "dropped"
    ? [DROP_ADVICE, "Not used"]
    : [REFUSAL_ADVICE, "Refused"];
  return Object.entries(status[group]).filter(([, count]) => count > 0).map(([reason, count]) => {
    const advice: Advice = {
      ...known[reason] ?? { title: `${verb}: ${reason}`, remedy: "The server's log says more." },
      key: `${group} ${reason}`,
      count,
      findings: status.findings
        .filter((found) => group === "dropped" && found.reason === reason && found.service)
        .sort((a, b) => b.count - a.count),
    };
    if (reason === "missing-parent") advice.isHarmless = count < status.spans * NORMAL_ORPHAN_SHARE;
    return advice;
  });
}

export function unnamedServices(nodes: Iterable<GraphNode>): number {
  let count = 0;
  for (const { name } of nodes) if (name.startsWith("unknown_service")) count++;
  return count;
}

/** What needs doing comes first, and then what is only worth knowing. */
export function adviceFor(status: Status, unnamedCount: number): Advice[] {
  const advice = [...counts(status, "refused"), ...counts(status, "dropped")];
  if (unnamedCount > 0) {
    advice.push({ ...UNKNOWN_SERVICE, key: "unknown_service", count: unnamedCount, findings: [] });
  }
  if (!status.history.on) {
    advice.unshift({
      key: "history",
      title: "History is off",
      remedy:
        "The live map goes on, but nothing is recorded. Mend the `--data` folder and restart.",
      findings: [],
    });
  }
  if (status.layout.restarts > 0) {
    advice.push({
      key: "layout",
      title: "The layout restarted",
      remedy:
        "Its worker crashed and went on from the last positions. The server's log has the cause.",
      count: status.layout.restarts,
      isHarmless: true,
      findings: [],
    });
  }
  return advice.sort((a, b) => Number(a.isHarmless ?? false) - Number(b.isHarmless ?? false));
}
