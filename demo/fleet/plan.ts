// Invents a company: teams that own a few tiers of services, and a platform that all of them use.
import { Chance } from "../chance.ts";

export interface FleetNode {
  name: string;
  kind: "service" | "database" | "queue" | "external";
  /** The owning team, for a service. */
  namespace?: string;
  version?: string;
  system?: string;
  /** Requests reach it from outside. */
  entry?: boolean;
  medianMs: number;
  /** The share of calls to it that fail. */
  errorShare: number;
}

export interface FleetEdge {
  source: FleetNode;
  target: FleetNode;
  callsPerSecond: number;
}

export interface FleetPlan {
  nodes: FleetNode[];
  edges: FleetEdge[];
}

const words = (text: string): string[] => text.trim().split(/\s+/);

const DOMAINS = words(`
  orders billing search catalog identity shipping ads media chat maps pricing loyalty support risk
  ledger returns partners growth content tax booking wallet reviews sourcing insights fleet legal
  travel video music games health news jobs rentals tickets grocery lending payroll devices`);
const REGIONS = words("eu us apac latam mea");
const FRONT_ROLES = words("api gateway web");
const INNER_ROLES = words(`
  core query rules scheduler indexer ranker validator importer exporter planner matcher renderer
  router sync audit quota history notifier resolver enricher aggregator profile archive workflow`);
const PLATFORM_ROLES = words("auth config flags users secrets geo rates mailer storage locks");
const DATABASE_SYSTEMS = words("postgresql redis mysql mongodb cassandra elasticsearch");
const VENDORS = words("cards mail sms maps parcels tax translate weather");

const SERVICES_PER_PLATFORM_SERVICE = 60;
const SERVICES_PER_FAILURE = 250;

interface Team {
  name: string;
  /** Callers come before their callees. The first is the team's front door. */
  services: FleetNode[];
  topic?: FleetNode;
}

class Planner {
  readonly nodes: FleetNode[] = [];
  readonly edges: FleetEdge[] = [];
  readonly #callers = new Map<FleetNode, Set<FleetNode>>();
  readonly #chance: Chance;

  constructor(serviceCount: number, seed: number) {
    const chance = this.#chance = new Chance(seed);
    const platformSize = Math.min(
      serviceCount - 1,
      Math.ceil(serviceCount / SERVICES_PER_PLATFORM_SERVICE),
    );
    const platform = Array.from(
      { length: platformSize },
      (_, index) => this.#service(nth(PLATFORM_ROLES, index), "platform", 3),
    );
    for (const hub of platform) this.#connect(hub, this.#database(`${hub.name}-store`), 200);

    const teams: Team[] = [];
    for (let left = serviceCount - platformSize; left > 0; left -= teams.at(-1)!.services.length) {
      const size = Math.min(left, 40, Math.max(3, Math.round(chance.around(13, 0.55))));
      teams.push(this.#team(teamName(teams.length), size));
    }
    const vendors = new Map<string, FleetNode>();
    for (const [index, team] of teams.entries()) {
      this.#joinCompany(team, teams.slice(0, index), platform);
      if (!chance.happens(0.2)) continue;
      const name = `api.${chance.pick(VENDORS)}.example`;
      if (!vendors.has(name)) vendors.set(name, this.#add({ name, kind: "external" }, 140));
      this.#connect(team.services.at(-1)!, vendors.get(name)!, 2);
    }

    const inner = teams.flatMap(({ services }) => services.slice(1));
    const failures = inner.length && Math.ceil(serviceCount / SERVICES_PER_FAILURE);
    for (let count = 0; count < failures; count++) {
      const service = chance.pick(inner);
      service.medianMs *= 12;
      this.#fail(service, 0.3 + 0.4 * chance.fraction());
    }
  }

  #team(name: string, size: number): Team {
    const chance = this.#chance;
    const services = [this.#service(`${name}-${chance.pick(FRONT_ROLES)}`, name, 60)];
    const firstRole = chance.below(INNER_ROLES.length);
    const roles = [...INNER_ROLES.slice(firstRole), ...INNER_ROLES.slice(0, firstRole)];
    const traffic = chance.around(25, 1);
    while (services.length < size) {
      const service = this.#service(`${name}-${nth(roles, services.length - 1)}`, name, 14);
      do this.#connect(chance.pickPopular(services), service, traffic); while (
        chance.happens(0.25)
      );
      services.push(service);
    }
    const lowerTier = services.slice(size >> 1);
    for (let index = 0; index < size / 7; index++) {
      const database = this.#database(`${name}-${nth(["db", "cache", "index"], index)}`);
      do this.#connect(chance.pick(lowerTier), database, 2 * traffic); while (chance.happens(0.55));
    }
    if (size < 5 || chance.happens(0.5)) return { name, services };
    const topic = this.#add({ name: `${name}.events`, kind: "queue", system: "kafka" }, 4);
    this.#connect(chance.pick(services.slice(0, size >> 1)), topic, traffic);
    this.#connect(topic, chance.pick(lowerTier), traffic);
    return { name, services, topic };
  }

  /** A new team builds on older ones: mostly on its neighbours, and on a few that all know. */
  #joinCompany(team: Team, older: Team[], platform: FleetNode[]): void {
    const chance = this.#chance;
    const { services } = team;
    services[0].entry = older.length === 0 || chance.happens(0.35);
    for (const [index, service] of services.entries()) {
      if (platform.length && chance.happens(index === 0 ? 0.7 : 0.05)) {
        this.#connect(service, chance.pickPopular(platform), 30);
      }
    }
    if (older.length === 0) return;
    do {
      const other = chance.happens(0.7) ? chance.pick(older.slice(-4)) : chance.pickPopular(older);
      this.#connect(chance.pick(services), other.services[0], 10);
      if (other.topic && chance.happens(0.4)) this.#connect(other.topic, services.at(-1)!, 10);
    } while (chance.happens(0.45));
  }

  /** A failure shows in the callers too, weaker at each hop. */
  #fail(service: FleetNode, share: number): void {
    if (service.kind !== "service" || share < 0.04 || share <= service.errorShare) return;
    service.errorShare = share;
    for (const caller of this.#callers.get(service)!) this.#fail(caller, share / 3);
  }

  #service(name: string, namespace: string, typicalMs: number): FleetNode {
    const version = [4, 20, 6].map((bound) => 1 + this.#chance.below(bound)).join(".");
    return this.#add({ name, kind: "service", namespace, version }, typicalMs);
  }

  #database(name: string): FleetNode {
    const system = name.includes("-cache") ? "redis" : this.#chance.pickPopular(DATABASE_SYSTEMS);
    return this.#add({ name, kind: "database", system }, system === "redis" ? 0.7 : 4);
  }

  #add(traits: Omit<FleetNode, "medianMs" | "errorShare">, typicalMs: number): FleetNode {
    const node = { ...traits, medianMs: this.#chance.around(typicalMs), errorShare: 0 };
    this.nodes.push(node);
    this.#callers.set(node, new Set());
    return node;
  }

  #connect(source: FleetNode, target: FleetNode, typicalRate: number): void {
    const callers = this.#callers.get(target)!;
    if (callers.has(source)) return;
    callers.add(source);
    this.edges.push({ source, target, callsPerSecond: this.#chance.around(typicalRate, 1) });
  }
}

/** Goes through `names`, and then through them again with a number. */
function nth(names: string[], index: number): string {
  const round = Math.floor(index / names.length);
  return names[index % names.length] + (round === 0 ? "" : round + 1);
}

function teamName(index: number): string {
  const round = Math.floor(index / DOMAINS.length);
  return DOMAINS[index % DOMAINS.length] + (round === 0 ? "" : `-${nth(REGIONS, round - 1)}`);
}

/** Exactly `services` services with unique names, and their databases, queues and vendors. */
export function planFleet(services: number, seed = 1): FleetPlan {
  if (!Number.isInteger(services) || services < 1) {
    throw new RangeError(`A fleet needs a whole number of services above zero, got ${services}`);
  }
  const { nodes, edges } = new Planner(services, seed);
  return { nodes, edges };
}
