import { type Context, Hono } from "hono";
import { BodyReader } from "../../ingest/transport/body.ts";
import { compressionNamed, decompress } from "../../ingest/transport/decompress.ts";
import * as hints from "./hints.ts";
import type { Encoding, Intake, Signal, Unpack } from "./intake.ts";
import { exportResponse, grpcMessage, statusMessage } from "./otlp-replies.ts";
import { Refusal, RETRY_AFTER_SECONDS } from "./refusal.ts";

const OTLP_PATHS: Record<Signal, string> = {
  traces: "/v1/traces",
  metrics: "/v1/metrics",
  logs: "/v1/logs",
  profiles: "/v1development/profiles",
};

// Go and the Collector read a reply only when its type matches exactly, with no parameters.
const MEDIA_TYPES: Record<Encoding, string> = {
  protobuf: "application/x-protobuf",
  json: "application/json",
};

const ENCODINGS = new Map<string, Encoding>([
  [MEDIA_TYPES.protobuf, "protobuf"],
  ["application/protobuf", "protobuf"],
  [MEDIA_TYPES.json, "json"],
]);

const GRPC_CODES: Record<number, number> = { 401: 16, 403: 7, 500: 13, 503: 14 };

type Failure = (request: Request, status: number, message: string, code: number) => Response;
type Respond = (body: BodyReader, mediaType: string) => Promise<Response>;

/** The routes that take telemetry, and hints for the requests that just miss them. */
export function receiverRoutes(intake: Intake): Hono {
  const app = new Hono();

  for (const [signal, path] of Object.entries(OTLP_PATHS) as [Signal, string][]) {
    app.all(path, (context) =>
      handle(intake, context, otlpFailure, async (body, mediaType) => {
        const encoding = ENCODINGS.get(mediaType);
        if (!encoding) throw new Refusal("unsupported", hints.wrongMediaType(mediaType));
        const receipt = await intake.receive(`${signal}/${encoding}`, body, unpackerFor(context));
        return new Response(exportResponse(receipt, signal, encoding), {
          headers: { "content-type": MEDIA_TYPES[encoding] },
        });
      }));
  }

  app.all(
    "/api/v2/spans",
    (context) =>
      handle(intake, context, apiFailure, async (body, mediaType) => {
        if (/protobuf|thrift/.test(mediaType)) {
          throw new Refusal(
            "unsupported",
            "Zipkin spans must be v2 JSON: set the encoding to JSON",
          );
        }
        await intake.receive("zipkin", body, unpackerFor(context));
        return new Response(null, { status: 202 });
      }),
  );

  app.all("/api/calls", (context) =>
    handle(intake, context, apiFailure, async (body) => {
      return Response.json(await intake.receive("calls", body, unpackerFor(context)));
    }));

  const misdirected = (context: Context): Promise<Response> =>
    handle(intake, context, otlpFailure, () => {
      throw new Refusal("wrong-path", hints.wrongHttpPath(context.req.path));
    });
  app.post("/", misdirected);
  app.post("*", (context, next) => {
    const isOurs = hints.looksLikeTelemetry(context.req.path, mediaTypeOf(context.req.raw));
    return isOurs ? misdirected(context) : next();
  });

  return app;
}

/** Gives any other POST route its body, under the same limits as telemetry. */
export function withBody(
  intake: Intake,
  context: Context,
  use: (bytes: Uint8Array) => Response | Promise<Response>,
): Promise<Response> {
  return handle(
    intake,
    context,
    apiFailure,
    (body) => intake.take(body, unpackerFor(context), use),
  );
}

/** Counts and answers whatever refusal `respond` throws. */
async function handle(
  intake: Intake,
  { req }: Context,
  failure: Failure,
  respond: Respond,
): Promise<Response> {
  const body = new BodyReader(req.raw);
  const mediaType = mediaTypeOf(req.raw);
  try {
    if (isGrpc(mediaType)) throw new Refusal("wrong-port", hints.GRPC_ON_HTTP_PORT);
    if (req.method !== "POST") {
      throw new Refusal("wrong-method", `This path takes POST, not ${hints.quoted(req.method)}`);
    }
    return await respond(body, mediaType);
  } catch (error) {
    const refusal = Refusal.from(error);
    intake.refuse(refusal.reason, refusal.hint(`a request to ${req.path}`));
    await body.discard();
    const response = failure(req.raw, refusal.httpStatus, refusal.message, refusal.grpcCode);
    if (refusal.invitesRetry) response.headers.set("retry-after", String(RETRY_AFTER_SECONDS));
    if (refusal.reason === "wrong-method") response.headers.set("allow", "POST");
    return response;
  }
}

/** An error in the form that the exporter reads: a Status in the request's own encoding. */
export function otlpFailure(
  request: Request,
  status: number,
  message: string,
  code: number = GRPC_CODES[status] ?? 3,
): Response {
  const mediaType = mediaTypeOf(request);
  if (isGrpc(mediaType)) {
    const trailers = { "grpc-status": String(code), "grpc-message": grpcMessage(message) };
    return new Response(null, { headers: { "content-type": "application/grpc", ...trailers } });
  }
  const encoding = ENCODINGS.get(mediaType) ?? "json";
  const body = encoding === "json"
    ? JSON.stringify({ code, message })
    : statusMessage(code, message);
  return new Response(body, { status, headers: { "content-type": MEDIA_TYPES[encoding] } });
}

function apiFailure(_request: Request, status: number, message: string): Response {
  return Response.json({ error: message }, { status });
}

function mediaTypeOf(request: Request): string {
  return (request.headers.get("content-type") ?? "").split(";", 1)[0].trim().toLowerCase();
}

function isGrpc(mediaType: string): boolean {
  return /^application\/grpc($|\+)/.test(mediaType);
}

function unpackerFor({ req }: Context): Unpack {
  try {
    const compression = compressionNamed(req.header("content-encoding"));
    return (bytes, maxBytes) => decompress(bytes, compression, maxBytes);
  } catch (error) {
    throw new Refusal("unsupported-compression", (error as Error).message);
  }
}
