// Which host names and web origins may reach the map. The Host check stops a foreign site that
// points its own name at this machine; the Origin check stops one that sends requests across.

const ANY = "*";

export function isLoopback(hostname: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|::1|\[::1\])\.?$/i.test(hostname);
}

/** Reads `name` or `name:port`, and nothing more. */
function parseHost(host: string): URL | null {
  return /[/\\@?#\s]/.test(host) ? null : URL.parse(`http://${host}`);
}

export function normalHost(host: string): string {
  if (host === ANY) return ANY;
  const url = host.includes(ANY) ? null : parseHost(host);
  if (url) return url.host;
  throw new RangeError(`"${host}" is not a host. Write a name such as map.example.com.`);
}

export function normalOrigin(origin: string): string {
  if (origin === ANY) return ANY;
  const url = /^https?:\/\/[\w.:[\]-]+\/?$/i.test(origin) ? URL.parse(origin) : null;
  if (url) return url.origin;
  throw new RangeError(`"${origin}" is not an origin. Write one such as https://app.example.com.`);
}

export class Sites {
  readonly #hosts: Set<string> | undefined;
  /** Spares an exporter's every request the parsing. */
  #lastKnownHost: string | undefined;
  readonly origins: ReadonlySet<string>;

  /** With no `hosts` any Host passes; with a list, those and the loopback names. */
  constructor(hosts: readonly string[] | undefined, origins: readonly string[] = []) {
    this.#hosts = hosts && new Set(hosts.map(normalHost));
    this.origins = new Set(origins.map(normalOrigin));
  }

  knowsHost(host: string): boolean {
    if (!this.#hosts || this.#hosts.has(ANY)) return true;
    if (host === this.#lastKnownHost) return true;
    const url = parseHost(host);
    const isKnown = url !== null &&
      (isLoopback(url.hostname) || this.#hosts.has(url.hostname) || this.#hosts.has(url.host));
    if (isKnown) this.#lastKnownHost = host;
    return isKnown;
  }

  /** Whether `origin` is our own page's, directly or through a proxy that rewrites the Host. */
  isOwnOrigin(origin: string, host: string): boolean {
    const url = URL.parse(origin);
    return url !== null && (url.host === host.toLowerCase() || !!this.#hosts?.has(url.host));
  }

  allowsOrigin(origin: string): boolean {
    return this.origins.has(origin) || this.origins.has(ANY);
  }
}
