// Seeded call graphs in the shapes that real systems have.
import { type Random, seededRandom } from "../../engine/random.ts";
import { pick } from "../../engine/map/planned/sheet.ts";

export type Call = [source: string, target: string];

export interface CallGraph {
  calls: Call[];
  /** Each node's namespace, where it has one. */
  groups: Map<string, string>;
}

const TOPICS = "cart auth search payment order stock email ads user geo billing catalog review"
  .split(" ");
const ROLES = ["", "-api", "-service", "-worker", "-db", "-cache", "-gateway"];

function serviceName(index: number, random: Random): string {
  return `${pick(TOPICS, random)}${pick(ROLES, random)}-${index}`;
}

/** A random tree, and for `extraShare` of its nodes a second caller among the older nodes. */
export function treeLike(size: number, extraShare: number, seed: number): CallGraph {
  const random = seededRandom(seed);
  const names = Array.from({ length: size }, (_, index) => serviceName(index, random));
  const older = (index: number): string => names[Math.floor(random() * index)];
  const calls = names.slice(1).map((name, index): Call => [older(index + 1), name]);
  while (calls.length < (size - 1) * (1 + extraShare)) {
    const callee = 2 + Math.floor(random() * (size - 2));
    addCall(calls, older(callee), names[callee]);
  }
  return { calls, groups: new Map() };
}

/** Gateways, a tree of services for each team, shared stores, calls between teams, and cycles. */
export function company(teams: number, teamSize: number, seed: number): CallGraph {
  const random = seededRandom(seed);
  const calls: Call[] = [];
  const groups = new Map<string, string>();
  const rosters = Array.from({ length: teams }, (_, team) => {
    const size = Math.ceil(teamSize * (0.5 + random()));
    const roster = Array.from({ length: size }, (_, at) => serviceName(groups.size + at, random));
    roster.forEach((name, index) => {
      groups.set(name, `team-${team}`);
      const gateway = `gateway-${team % Math.ceil(teams / 12)}`;
      calls.push([index === 0 ? gateway : roster[Math.floor(random() ** 1.5 * index)], name]);
    });
    return roster;
  });
  rosters.forEach((roster, team) => {
    groups.set(`postgres-${team}`, `team-${team}`);
    for (let user = 0; user < 1 + teamSize / 6; user++) {
      addCall(calls, pick(roster, random), `postgres-${team}`);
    }
    for (let call = 0; call < teamSize / 10; call++) {
      addCall(calls, pick(roster, random), pick(pick(rosters, random), random));
    }
    if (random() < 0.5) addCall(calls, pick(roster, random), "kafka");
    else if (random() < 0.3) addCall(calls, "kafka", pick(roster, random));
  });
  return { calls, groups };
}

export function shuffled<T>(items: readonly T[], seed: number): T[] {
  const random = seededRandom(seed);
  return items.map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

function addCall(calls: Call[], source: string, target: string): void {
  const isNew = source !== target && !calls.some(([from, to]) => from === source && to === target);
  if (isNew) calls.push([source, target]);
}
