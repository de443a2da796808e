// The page's static files. They hold no data, so they need no token.
import { type Context, Hono } from "hono";
import { basePath } from "hono/route";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import type { Sites } from "../access/sites.ts";

const INDEX = "index.html";
const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

interface PageFile {
  plain: Uint8Array<ArrayBuffer>;
  gzipped: Uint8Array<ArrayBuffer>;
  etag: string;
}

function contentSecurityPolicy(sites: Sites): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    ["frame-ancestors 'self'", ...sites.origins].join(" "),
  ].join("; ");
}

async function loadFile(url: URL): Promise<PageFile> {
  const plain = await Deno.readFile(url);
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 20)}"`;
  return { plain, gzipped: new Uint8Array(gzipSync(plain)), etag };
}

function listFiles(folder: URL): string[] {
  try {
    return readdirSync(folder).filter((name) => extname(name) in CONTENT_TYPES);
  } catch (error) {
    if ((error as { code?: string }).code === "ENOENT") return [];
    throw error;
  }
}

/** The path below wherever the app is mounted: empty for the mount point without its slash. */
export function localPath(c: Context): string {
  return c.req.path.slice(basePath(c).replace(/\/$/, "").length);
}

export function pageRoutes(folder: URL, sites: Sites): Hono {
  const names = new Set(listFiles(folder));
  const loaded: Map<string, Promise<PageFile>> = new Map();
  const policy = contentSecurityPolicy(sites);

  return new Hono().get("/*", async (c, next) => {
    const path = localPath(c);
    if (path === "") {
      // The page's addresses are relative, and so is this one: a proxy may have added a prefix.
      const { pathname, search } = new URL(c.req.url);
      return c.redirect(`./${pathname.split("/").at(-1)}/${search}`, 308);
    }
    const name = path.slice(1) || INDEX;
    if (name === INDEX && !names.has(INDEX)) {
      return c.text("The page is not built. Run `deno task build` and start again.\n", 503);
    }
    // Browsers ask for this one whatever the page says.
    if (name === "favicon.ico") return c.redirect("./icon.svg", 308);
    if (!names.has(name)) return next();
    if (!loaded.has(name)) loaded.set(name, loadFile(new URL(name, folder)));
    const { plain, gzipped, etag } = await loaded.get(name)!;
    const headers = {
      "content-type": CONTENT_TYPES[extname(name)],
      "content-security-policy": policy,
      "cache-control": "no-cache",
      vary: "accept-encoding",
      etag,
    };
    if (c.req.header("if-none-match") === etag) return c.body(null, 304, headers);
    return /\bgzip\b/.test(c.req.header("accept-encoding") ?? "")
      ? c.body(gzipped, 200, { ...headers, "content-encoding": "gzip" })
      : c.body(plain, 200, headers);
  });
}
