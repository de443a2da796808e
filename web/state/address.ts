// A view of the map as a query string, and back. What cannot be read is left at its default.
import type { Moment } from "../../server/stream/protocol.ts";
import type { Selection } from "../model/model.ts";
import type { Filters, Focus } from "../model/narrow.ts";
import { KINDS } from "../text/names.ts";

export interface View {
  selection: Selection | undefined;
  focus: Focus | undefined;
  filters: Filters;
  collapsed: readonly string[];
  moment: Moment;
  overlayLevel: number | undefined;
  clustering: boolean;
  table: boolean;
}

const OWN_KEYS = (
  "node source target focus direction depth env ns kind errors collapse at since level clusters view"
).split(" ");

function wholeNumber(text: string | null): number | undefined {
  return text !== null && /^\d{1,6}$/.test(text) ? Number(text) : undefined;
}

function readSelection(query: URLSearchParams): Selection | undefined {
  const [id, source, target] = ["node", "source", "target"].map((key) => query.get(key));
  if (id !== null) return { id };
  return source !== null && target !== null ? { source, target } : undefined;
}

function readFocus(query: URLSearchParams): Focus | undefined {
  const id = query.get("focus");
  const direction = query.get("direction");
  return id === null ? undefined : {
    id,
    direction: direction === "upstream" || direction === "downstream" ? direction : "both",
    depth: wholeNumber(query.get("depth")) || Infinity,
  };
}

function readMoment(query: URLSearchParams): Moment {
  // A query string turns the plus of a typed zone offset into a space.
  const [atMs, sinceMs] = ["at", "since"].map((key) =>
    Date.parse(query.get(key)?.replace(/ (?=\d\d:?\d\d$)/, "+") ?? "")
  );
  return { ...atMs >= 0 && { atMs }, ...sinceMs >= 0 && !(sinceMs >= atMs) && { sinceMs } };
}

export function readAddress(search: string): View {
  const query = new URLSearchParams(search);
  return {
    selection: readSelection(query),
    focus: readFocus(query),
    filters: {
      environments: query.getAll("env"),
      namespaces: query.getAll("ns"),
      kinds: KINDS.filter((kind) => query.getAll("kind").includes(kind)),
      errorsOnly: query.has("errors"),
    },
    collapsed: query.getAll("collapse"),
    moment: readMoment(query),
    overlayLevel: wholeNumber(query.get("level")),
    clustering: query.get("clusters") !== "off",
    table: query.get("view") === "table",
  };
}

/** Keeps the parameters of `search` that are not the view's, such as `embed`. */
export function writeAddress(view: View, search: string): string {
  const pairs = [...new URLSearchParams(search)].filter(([key]) => !OWN_KEYS.includes(key));
  const add = (key: string, ...values: (string | number | undefined)[]): void => {
    for (const value of values) if (value !== undefined) pairs.push([key, String(value)]);
  };
  const { selection, focus, filters, moment } = view;
  if (selection && "id" in selection) add("node", selection.id);
  else if (selection) pairs.push(["source", selection.source], ["target", selection.target]);
  add("focus", focus?.id);
  add("direction", focus?.direction);
  if (focus?.depth !== Infinity) add("depth", focus?.depth);
  add("env", ...filters.environments);
  add("ns", ...filters.namespaces);
  add("kind", ...filters.kinds);
  if (filters.errorsOnly) add("errors", "only");
  add("collapse", ...view.collapsed);
  if (moment.sinceMs !== undefined) add("since", new Date(moment.sinceMs).toISOString());
  if (moment.atMs !== undefined) add("at", new Date(moment.atMs).toISOString());
  add("level", view.overlayLevel);
  if (!view.clustering) add("clusters", "off");
  if (view.table) add("view", "table");
  const text = String(new URLSearchParams(pairs)).replaceAll("%3A", ":").replaceAll("%2F", "/");
  return text && `?${text.replace(/=(?=&|$)/g, "")}`;
}
