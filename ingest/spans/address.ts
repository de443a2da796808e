// Finds the host and port in an address or a URL. Credentials, path and query go no further.

export interface Address {
  /** In lower case, and an IPv6 address without brackets. Empty where there is none. */
  host: string;
  /** 0 where there is none. */
  port: number;
}

const NOWHERE: Address = { host: "", port: 0 };
const SCHEME = /^(?:[a-z][a-z0-9+.:-]*:)?\/\//i;
/** gRPC targets put the host where a URL has its path, as in `dns:///cart:7070`. */
const GRPC_RESOLVER =
  /^(?:(?:dns|xds|passthrough|kubernetes):\/\/[^/]*\/|(?:dns|ipv[46]):(?=\D|\d+\.))/i;
const UNIX_SOCKET = /^(?:unix:(?:\/\/)?)?(\/(?!\/)[^?#]*)/;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*))(?::(\d*))?$/;
const IPV6 = /^[0-9a-f:.]+(?:%\w+)?$/;

/** Reads an attribute that should hold a host, and may hold a port, a URL or a gRPC target. */
export function parseAddress(text: string): Address {
  if (text === "") return NOWHERE;
  const socket = UNIX_SOCKET.exec(text);
  if (socket) return { host: socket[1], port: 0 };
  return parseAuthority(text.trim().replace(GRPC_RESOLVER, "").replace(SCHEME, ""));
}

/** A relative URL names no host. */
export function parseUrl(text: string): Address {
  const scheme = SCHEME.exec(text)?.[0];
  return scheme === undefined ? NOWHERE : parseAuthority(text.slice(scheme.length));
}

export function parsePort(text: string): number {
  const port = Number(text);
  return Number.isInteger(port) && port > 0 && port < 65_536 ? port : 0;
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|(?:::ffff:)?127(?:\.\d+){3}|::1|(?:0:){7}1|0\.0\.0\.0|\/.*)$/.test(host);
}

export function isIpAddress(host: string): boolean {
  return host.includes(":") || /^[\d.]+$/.test(host);
}

/** Takes `user:password@` out of a URL or an address whose query has been cut off. */
export function withoutCredentials(text: string): string {
  const start = text.includes("//") ? text.indexOf("//") + 2 : 0;
  const authority = text.slice(start).split("/", 1)[0];
  const [colon, at] = [authority.indexOf(":"), authority.lastIndexOf("@")];
  const hasUser = at >= 0 && (start > 0 || (colon >= 0 && colon < at));
  if (hasUser) return text.slice(0, start) + text.slice(start + at + 1);
  // What is no port must be a password that a slash or a question mark has cut short.
  if (!text.includes("://") || HOST_AND_PORT.test(authority)) return text;
  return text.slice(0, start) + (text.includes("@") ? text.slice(text.lastIndexOf("@") + 1) : "");
}

/** Some senders put a URL or a connection string where a name belongs. */
export function withoutSecrets(name: string): string {
  const parameters = name.search(name.includes("://") ? /[?#;]/ : /[?;][\w .-]{1,40}=/);
  return withoutCredentials(parameters < 0 ? name : name.slice(0, parameters));
}

export function joinHostAndPort(host: string, port: number): string {
  if (port === 0) return host;
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

function parseAuthority(rest: string): Address {
  const end = rest.search(/[/?#;]/);
  const authority = end < 0 ? rest : rest.slice(0, end);
  // Of a list of replicas, the first stands for all.
  const first = authority.slice(authority.lastIndexOf("@") + 1).split(",", 1)[0].toLowerCase();
  const parts = HOST_AND_PORT.exec(first);
  // Anything else with a colon may be `user:password` cut short by a slash in the password.
  if (!parts) return IPV6.test(first) && /:.*:/.test(first) ? { host: first, port: 0 } : NOWHERE;
  return { host: (parts[1] ?? parts[2]).replace(/\.$/, ""), port: parsePort(parts[3] ?? "") };
}
