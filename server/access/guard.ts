import type { Context, MiddlewareHandler } from "hono";
import { failure } from "../failure.ts";
import type { Refusals } from "../refusals.ts";
import type { Sites } from "./sites.ts";
import { bearerToken, type Permission, protocolToken, type Tokens } from "./tokens.ts";

export interface Guarded {
  Variables: { spanscapePermission: Permission };
}

function isWrite(c: Context): boolean {
  return !["GET", "HEAD", "OPTIONS"].includes(c.req.method);
}

function isUpgrade(c: Context): boolean {
  return c.req.header("upgrade")?.toLowerCase() === "websocket";
}

function preflightReply(c: Context, origin: string): Response {
  return c.body(null, 204, {
    "access-control-allow-origin": origin,
    "access-control-allow-methods": "GET, POST, PUT, DELETE",
    "access-control-allow-headers": c.req.header("access-control-request-headers") ?? "",
    "access-control-max-age": "600",
    vary: "origin, access-control-request-headers",
  });
}

/** Keeps other web sites out, and lets the allowed ones in through CORS. */
export function siteGuard(sites: Sites, refusals: Refusals): MiddlewareHandler {
  const forbid = (c: Context, reason: string, why: string): Response => {
    refusals.add(reason, why);
    return failure(c, 403, why);
  };
  return async (c, next) => {
    // HTTP/2 has no Host header.
    const host = c.req.header("host") ?? new URL(c.req.url).host;
    if (!sites.knowsHost(host)) {
      const why = `The host ${JSON.stringify(host)} is not known here. If it is yours, start ` +
        "Spanscape with --allow-host and that name.";
      return forbid(c, "unknown-host", why);
    }
    const origin = c.req.header("origin");
    const isAllowed = origin !== undefined && sites.allowsOrigin(origin);
    const isPreflight = c.req.method === "OPTIONS" && origin !== undefined;
    if (isAllowed && isPreflight) return preflightReply(c, origin);
    const isForeign = origin !== undefined && !isAllowed && !sites.isOwnOrigin(origin, host);
    if (isForeign && (isPreflight || isWrite(c) || isUpgrade(c))) {
      const why = `A page at ${JSON.stringify(origin)} may not use this map. If it is yours, ` +
        "start Spanscape with --allow-origin and that origin.";
      return forbid(c, "foreign-origin", why);
    }
    await next();
    if (c.res.status === 101 || (isWrite(c) && !isAllowed)) return;
    const { headers } = c.res;
    headers.set("x-content-type-options", "nosniff");
    headers.set("referrer-policy", "no-referrer");
    if (!headers.has("content-security-policy")) {
      // An exported SVG opens as a document, with names that senders chose.
      headers.set("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'");
      headers.set("cross-origin-resource-policy", "same-origin");
    }
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    if (!isAllowed) return;
    headers.set("access-control-allow-origin", origin);
    headers.set("access-control-expose-headers", "retry-after");
    headers.append("vary", "origin");
  };
}

/** Asks for the bearer token, where one is set. */
export function tokenGuard(tokens: Tokens, refusals: Refusals): MiddlewareHandler<Guarded> {
  return async (c, next) => {
    const token = bearerToken(c.req.header("authorization")) ??
      protocolToken(c.req.header("sec-websocket-protocol"));
    const permission = tokens.permission(token);
    if (permission === "none") {
      const why = `${token === undefined ? "A token is needed" : "The token is wrong"}. Send the ` +
        'header "Authorization: Bearer TOKEN"; for an exporter, set ' +
        'OTEL_EXPORTER_OTLP_HEADERS="Authorization=Bearer%20TOKEN".';
      // The page finds out that it must ask for the token by trying without one.
      const isPageAsking = token === undefined &&
        (isUpgrade(c) || c.req.header("sec-fetch-site") === "same-origin") && !isWrite(c);
      if (!isPageAsking) refusals.add("unauthorized", why);
      const response = failure(c, 401, why);
      response.headers.set("www-authenticate", 'Bearer realm="spanscape"');
      return response;
    }
    if (permission === "read" && isWrite(c)) {
      const why = "The read token cannot write. Use the value of --token.";
      refusals.add("read-only", why);
      return failure(c, 403, why);
    }
    c.set("spanscapePermission", permission);
    await next();
  };
}
