// Each SDK runs a program that plays one hop of a trace: it takes its caller from TRACEPARENT, makes
// CALLS pairs of a SERVER and a CLIENT span, and prints the context for the next hop. The exporters
// are set up by the standard variables alone, as in docs/senders.md.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { makeCertificate } from "../tests/support/certificate.ts";
import { eventually } from "../tests/support/eventually.ts";
import { build } from "./builds.ts";
import { callsByName, type Check } from "./check.ts";
import { environment, ROOT, type Spanscape, startSpanscape } from "./processes.ts";

const GRPC = "grpc";
const PROTOBUF = "http/protobuf";
const JSON_PROTOCOL = "http/json";
/** More than one batch, and less than an SDK's queue. */
const CALLS = 400;
const TOKEN = "interop-token";

type Settings = Record<string, string>;

const SDKS = {
  javascript: {
    protocols: [GRPC, PROTOBUF, JSON_PROTOCOL],
    command: async () => ["node", join(await build("sdks/javascript"), "hop.cjs")],
  },
  python: {
    protocols: [GRPC, PROTOBUF],
    command: async () => {
      const folder = await build("sdks/python");
      return ["venv/bin/opentelemetry-instrument", "venv/bin/python", "hop.py"]
        .map((path) => join(folder, path));
    },
  },
  go: {
    protocols: [GRPC, PROTOBUF],
    command: async () => [join(await build("sdks/go"), "program")],
  },
  java: {
    protocols: [GRPC, PROTOBUF],
    command: async () => {
      const folder = await build("sdks/java");
      return ["java", "-cp", [folder, join(folder, "jars/*")].join(delimiter), "Hop"];
    },
  },
  deno: {
    protocols: [GRPC, PROTOBUF, JSON_PROTOCOL],
    command: () =>
      Promise.resolve([
        Deno.execPath(),
        "run",
        "--allow-env",
        join(ROOT, "interop/sdks/deno-hop.ts"),
      ]),
  },
};

type Sdk = keyof typeof SDKS;

function newTrace(): string {
  return `00-${randomBytes(16).toString("hex")}-${randomBytes(8).toString("hex")}-01`;
}

function exporterFor(server: Spanscape, protocol: string): Settings {
  const endpoint = new URL(server.url);
  if (protocol === GRPC) endpoint.port = String(server.grpcPort);
  return { OTEL_EXPORTER_OTLP_PROTOCOL: protocol, OTEL_EXPORTER_OTLP_ENDPOINT: endpoint.origin };
}

/** Returns the context for the next hop. */
async function hop(sdk: Sdk, settings: Settings): Promise<string> {
  const [program, ...args] = await SDKS[sdk].command();
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    ...environment({
      OTEL_DENO: String(sdk === "deno"),
      TRACEPARENT: newTrace(),
      CALLS: "1",
      ...settings,
    }),
    signal: AbortSignal.timeout(60_000),
  }).output();
  const onward = /^00-\S+/m.exec(new TextDecoder().decode(stdout))?.[0];
  assert(
    onward,
    `${sdk} ${success ? "printed no context" : "failed"}: ${new TextDecoder().decode(stderr)}`,
  );
  return onward;
}

async function crossAll(server: Spanscape, settings: Settings): Promise<string> {
  const expected: Record<string, number> = {};
  let [context, caller] = [newTrace(), ""];
  let hops = 0;
  for (const [sdk, { protocols }] of Object.entries(SDKS)) {
    for (const protocol of protocols) {
      const name = `${sdk} ${protocol}`;
      const own = { OTEL_SERVICE_NAME: name, TRACEPARENT: context, CALLS: String(CALLS) };
      const all: Settings = { ...exporterFor(server, protocol), ...own, ...settings };
      // Deno's exporter is built without compression.
      if (sdk === "deno") delete all.OTEL_EXPORTER_OTLP_COMPRESSION;
      context = await hop(sdk as Sdk, all);
      if (caller) expected[`${caller} > ${name}`] = CALLS;
      caller = name;
      hops++;
    }
  }
  await eventually(async () => assert.deepEqual(callsByName(await server.map()), expected), 5000);
  const { spans, refused } = await server.status();
  assert.deepEqual({ spans, refused }, { spans: 2 * CALLS * hops, refused: {} });
  return `${hops} hops, ${spans} spans`;
}

function mistake(
  name: string,
  sdk: Sdk,
  settings: (server: Spanscape) => Settings,
  hint: RegExp,
  token?: string,
): Check {
  return {
    name: `${sdk} ${name} gets a hint`,
    async run(): Promise<void> {
      await using server = await startSpanscape({ token });
      // Cuts the retries short. Python reads it in seconds, the others in milliseconds.
      const timeout = { OTEL_EXPORTER_OTLP_TIMEOUT: sdk === "python" ? "2" : "2000" };
      await hop(sdk, { ...timeout, ...settings(server) });
      await eventually(() => assert.match(server.log, hint), 5000);
    },
  };
}

function changed(
  server: Spanscape,
  protocol: string,
  change: (endpoint: string) => string,
): Settings {
  const settings = exporterFor(server, protocol);
  return { ...settings, OTEL_EXPORTER_OTLP_ENDPOINT: change(settings.OTEL_EXPORTER_OTLP_ENDPOINT) };
}

export const sdkChecks: Check[] = [
  {
    name: "one trace crosses every SDK and protocol",
    async run(): Promise<string> {
      await using server = await startSpanscape();
      return await crossAll(server, {});
    },
  },
  {
    name: "the same with gzip, a token and TLS",
    async run(): Promise<string> {
      const folder = Deno.makeTempDirSync();
      try {
        const tls = { cert: join(folder, "cert.pem"), key: join(folder, "key.pem") };
        const { cert, key } = makeCertificate();
        writeFileSync(tls.cert, cert);
        writeFileSync(tls.key, key);
        await using server = await startSpanscape({ token: TOKEN, tls });
        return await crossAll(server, {
          OTEL_EXPORTER_OTLP_COMPRESSION: "gzip",
          OTEL_EXPORTER_OTLP_HEADERS: `authorization=Bearer%20${TOKEN}`,
          OTEL_EXPORTER_OTLP_CERTIFICATE: tls.cert,
          // Where this is set already, Python's HTTP exporter prefers it.
          REQUESTS_CA_BUNDLE: tls.cert,
        });
      } finally {
        Deno.removeSync(folder, { recursive: true });
      }
    },
  },
  ...(["python", "java"] as const).map((sdk) =>
    mistake(
      "with its default gRPC on the HTTP port",
      sdk,
      ({ url }) => ({ OTEL_EXPORTER_OTLP_ENDPOINT: url }),
      /gRPC to the HTTP port.*OTEL_EXPORTER_OTLP_PROTOCOL=http\/protobuf/,
    )
  ),
  mistake(
    "with its default HTTP on the gRPC port",
    "javascript",
    ({ grpcPort }) => ({ OTEL_EXPORTER_OTLP_ENDPOINT: `http://localhost:${grpcPort}` }),
    /HTTP to the gRPC port.*OTEL_EXPORTER_OTLP_PROTOCOL=grpc/,
  ),
  mistake(
    "with the path written twice",
    "python",
    (server) => changed(server, PROTOBUF, (endpoint) => `${endpoint}/v1/traces`),
    /posted to "\/v1\/traces\/v1\/.*OTEL_EXPORTER_OTLP_ENDPOINT/,
  ),
  mistake(
    "with TLS against the plain gRPC port",
    "go",
    (server) => changed(server, GRPC, (endpoint) => endpoint.replace("http:", "https:")),
    /tried TLS.*OTEL_EXPORTER_OTLP_ENDPOINT with http:/,
  ),
  mistake(
    "without the token",
    "go",
    (server) => exporterFor(server, GRPC),
    /OTEL_EXPORTER_OTLP_HEADERS=.*--token/,
    TOKEN,
  ),
];
