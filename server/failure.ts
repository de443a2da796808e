import type { Context } from "hono";
import { otlpFailure } from "./receivers/http.ts";
import { localPath } from "./routes/page.ts";

/** An error reply in the form that the route's clients read: OTLP's own, or `{"error"}`. */
export function failure(c: Context, status: number, message: string): Response {
  return localPath(c).startsWith("/v1")
    ? otlpFailure(c.req.raw, status, message)
    : Response.json({ error: message }, { status });
}
