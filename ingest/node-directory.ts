// Turns names into nodes: applies --rename, --ignore and the limit on length, and derives the ids.
import type { NodeIdentity, NodeKind } from "./calls.ts";
import type { DropCounts } from "./drop-counts.ts";
import { DEFAULT_MAX_NAME_LENGTH, OVERFLOW_NAME, ownCopy, shorten } from "./names.ts";
import { parseAddress, withoutSecrets } from "./spans/address.ts";

export interface NamingOptions {
  /** The first pattern that matches gives the whole new name, in which `$1` is its first group. */
  rename?: { pattern: RegExp; name: string }[];
  /** Tried on the name both before and after renaming. */
  ignore?: RegExp[];
  maxNameLength?: number;
}

export interface DatabaseAddress {
  peerName?: string;
  system?: string;
  /** With its port, unless that is the system's usual one. */
  authority?: string;
  host?: string;
  name?: string;
  /** The id of the service whose sidecar this is. */
  owner?: string;
}

export const OVERFLOW_NODE: NodeIdentity = {
  id: OVERFLOW_NAME,
  name: OVERFLOW_NAME,
  kind: "external",
};

const MAX_NAMESAKES = 16;
/** Nodes in each of the cache's two generations. A forgotten node comes back with the same id. */
const GENERATION_SIZE = 16_384;
const KIND_PREFIX = /^(service|database|queue|external):/;
const ID_PARTS = /^(service|database|queue|external):([^@]+)(?:@(.+))?$/s;

class Generation {
  readonly byId: Map<string, NodeIdentity> = new Map();
  readonly byName: Map<string, NodeIdentity[]> = new Map();
}

/** Every method returns undefined for a node that is ignored. */
export class NodeDirectory {
  readonly #options: NamingOptions;
  readonly #drops: DropCounts;
  readonly #servicesNamed: (name: string) => NodeIdentity[];
  #recent: Generation = new Generation();
  #older: Generation = new Generation();

  constructor(
    drops: DropCounts,
    options: NamingOptions = {},
    servicesNamed: (name: string) => NodeIdentity[] = () => [],
  ) {
    this.#servicesNamed = servicesNamed;
    this.#drops = drops;
    this.#options = options;
  }

  service(name: string, namespace?: string, environment?: string): NodeIdentity | undefined {
    const shown = this.#shownName(name || "unknown_service");
    if (shown === undefined) return undefined;
    namespace = namespace ? this.clip(namespace) : undefined;
    environment = environment ? this.clip(environment) : undefined;
    const id = serviceId(shown, namespace, environment);
    return this.#find(id) ?? this.#create(id, shown, "service", { namespace, environment });
  }

  /** For a bare name: the one service that has sent spans under it, else the plain service. */
  named(name: string): NodeIdentity | undefined {
    const known = this.isIgnored(name) ? [] : this.#servicesNamed(name);
    return known.length === 1 ? known[0] : this.service(name);
  }

  /** The node that an exported map means by this id. Any other text is a service's name. */
  withId(id: string): NodeIdentity | undefined {
    const [, kind, path = "", suffix] = ID_PARTS.exec(id) ?? [];
    const parts = path.split("/").map(unescapePart);
    const [first, second, third] = parts;
    if (kind === "service" && parts.length <= 2) {
      const environment = suffix && unescapePart(suffix);
      return this.service(second ?? first, second === undefined ? "" : first, environment);
    }
    if (kind === "external" && parts.length === 1) return this.external(first, suffix);
    if (kind === "queue" && parts.length === 2) return this.queue(second, first);
    if (kind === "database" && parts.length === 1) return this.database({ peerName: first });
    if (kind !== "database" || parts.length !== 3) return this.service(id);
    const { host } = parseAddress(second);
    return this.database({ system: first, authority: second, host, name: third, owner: suffix });
  }

  database(address: DatabaseAddress): NodeIdentity | undefined {
    const { system, authority, host, owner } = address;
    const peerName = withoutSecrets(address.peerName ?? "");
    const database = withoutSecrets(address.name ?? "").replace(/^\d+$/, "");
    const name = peerName || database || host || system || "database";
    const shown = this.#shownName(name);
    if (shown === undefined) return undefined;
    // Databases renamed alike become one node, which is the point of renaming shards.
    const parts = peerName || this.#ruleFor(this.clip(name, false))
      ? [shown]
      : [system?.toLowerCase(), authority, database];
    const path = parts.map((part) => escapePart(this.clip(part ?? "", false))).join("/");
    const id = `database:${path}${parts.length > 1 ? ownerSuffix(owner) : ""}`;
    return this.#find(id) ?? this.#create(id, shown, "database", { system });
  }

  queue(name: string, system?: string): NodeIdentity | undefined {
    const shown = this.#shownName(withoutSecrets(name));
    if (shown === undefined) return undefined;
    const broker = this.clip(system ?? "", false).toLowerCase();
    const id = `queue:${escapePart(broker)}/${escapePart(shown)}`;
    return this.#find(id) ?? this.#create(id, shown, "queue", { system });
  }

  /** `owner` is the id of the service whose sidecar this is. */
  external(name: string, owner?: string): NodeIdentity | undefined {
    const shown = this.#shownName(withoutSecrets(name));
    if (shown === undefined) return undefined;
    const id = `external:${escapePart(shown)}${ownerSuffix(owner)}`;
    return this.#find(id) ?? this.#create(id, shown, "external", {});
  }

  /** The remembered nodes of any kind that go by this name, or by this host and a port. */
  namesakes(name: string): NodeIdentity[] {
    const shown = this.renamed(name);
    const remembered = [this.#recent, this.#older].flatMap(({ byName }) => byName.get(shown) ?? []);
    const byId = new Map(
      [...this.#servicesNamed(name), ...remembered].map((node) => [node.id, node]),
    );
    return [...byId.values()].slice(0, MAX_NAMESAKES);
  }

  /** The name after --rename, whether or not it is ignored. */
  renamed(name: string): string {
    name = this.clip(name, false);
    const rule = this.#ruleFor(name);
    if (!rule) return name;
    const groups = name.match(rule.pattern)!;
    const filled = rule.name.replace(/\$(\d)/g, (_, digit) => groups[Number(digit)] ?? "");
    return this.clip(filled, false) || name;
  }

  isIgnored(name: string): boolean {
    const { ignore = [] } = this.#options;
    if (ignore.length === 0) return false;
    const names = [this.clip(name, false), this.renamed(name)];
    return ignore.some((pattern) => names.some((each) => each.search(pattern) >= 0));
  }

  /** Holds a text to the limit on the length of names. */
  clip(text: string, isCounted: boolean = true): string {
    const limit = this.#options.maxNameLength ?? DEFAULT_MAX_NAME_LENGTH;
    if (text.length <= limit) return text.toWellFormed();
    if (isCounted) this.#drops.add("name-too-long", 1);
    return shorten(text, limit);
  }

  #ruleFor(name: string): { pattern: RegExp; name: string } | undefined {
    return this.#options.rename?.find(({ pattern }) => name.search(pattern) >= 0);
  }

  #shownName(name: string): string | undefined {
    name = this.clip(name);
    return this.isIgnored(name) ? undefined : this.renamed(name);
  }

  #find(id: string): NodeIdentity | undefined {
    const recent = this.#recent.byId.get(id);
    if (recent) return recent;
    const older = this.#older.byId.get(id);
    return older && this.#remember(older);
  }

  #create(
    id: string,
    name: string,
    kind: NodeKind,
    details: Pick<NodeIdentity, "namespace" | "environment" | "system">,
  ): NodeIdentity {
    if (name === OVERFLOW_NAME) return OVERFLOW_NODE;
    const node = { id: ownCopy(id), name: ownCopy(name), kind };
    for (const [key, value] of Object.entries(details)) {
      if (value) Object.assign(node, { [key]: ownCopy(this.clip(value, false)) });
    }
    return this.#remember(node);
  }

  #remember(node: NodeIdentity): NodeIdentity {
    if (this.#recent.byId.size >= GENERATION_SIZE) {
      this.#older = this.#recent;
      this.#recent = new Generation();
    }
    const { byId, byName } = this.#recent;
    const host = node.kind === "external" ? node.name.replace(/:\d+$/, "") : node.name;
    for (const name of new Set([node.name, host])) {
      const namesakes = byName.get(name) ?? [];
      if (namesakes.length < MAX_NAMESAKES) byName.set(name, namesakes.concat(node));
    }
    byId.set(node.id, node);
    return node;
  }
}

/** A plain service goes by its name, unless that could pass for the id of another node. */
export function serviceId(name: string, namespace?: string, environment?: string): string {
  if (!namespace && !environment && !KIND_PREFIX.test(name)) return name;
  const before = namespace ? `${escapePart(namespace)}/` : "";
  const after = environment ? `@${escapePart(environment)}` : "";
  return `service:${before}${escapePart(name)}${after}`;
}

function ownerSuffix(owner: string | undefined): string {
  return owner === undefined ? "" : `@${owner}`;
}

function unescapePart(part: string): string {
  return part.replace(/%(25|2F|40)/g, decodeURIComponent);
}

function escapePart(part: string): string {
  return part.replace(/[%/@]/g, encodeURIComponent);
}
