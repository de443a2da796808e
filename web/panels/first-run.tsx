import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Settings } from "../../server/stream/protocol.ts";
import { copy } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { chooseFiles } from "../state/files.ts";
import { IconButton } from "../widgets/icon.tsx";
import { Segmented } from "../widgets/segmented.tsx";
import { Hints } from "./diagnostics.tsx";

function recipes({ grpcPort, needsToken }: Settings): Record<string, string> {
  const base = new URL(".", location.href);
  const endpoint = base.href.slice(0, -1);
  const lines = (...parts: (string | false)[]): string => parts.filter(Boolean).join("\n");
  const environment = (address: string, protocol: string): string =>
    lines(
      `export OTEL_EXPORTER_OTLP_ENDPOINT=${address}`,
      `export OTEL_EXPORTER_OTLP_PROTOCOL=${protocol}`,
      needsToken && "export OTEL_EXPORTER_OTLP_HEADERS=Authorization=Bearer%20TOKEN",
    );
  return {
    "SDK": environment(endpoint, "http/protobuf"),
    ...grpcPort !== undefined &&
      { "gRPC": environment(`${base.protocol}//${base.hostname}:${grpcPort}`, "grpc") },
    "Collector": lines(
      "exporters:",
      "  otlp_http/spanscape:  # list it in your traces pipeline",
      `    endpoint: ${endpoint}`,
      needsToken && "    headers: { Authorization: Bearer TOKEN }",
    ),
    "curl": lines(
      `curl ${endpoint}/api/calls \\`,
      needsToken && "  -H 'Authorization: Bearer TOKEN' \\",
      `  --json '{"source": "web", "target": "api"}'`,
    ),
  };
}

/** Until the first span comes, and whenever all has fallen silent. */
export function FirstRun({ settings }: { settings: Settings }): JSX.Element {
  const way = useSignal("SDK");
  const texts = recipes(settings);
  const hasHeard = (model.status.value?.spans ?? 0) > 0;
  return (
    <section class="first-run" aria-label="Getting started">
      <svg class="first-run-art" viewBox="0 0 200 84" aria-hidden="true">
        <path d="M34 42H86M114 37l53-18M114 47l53 18" />
        <circle cx="20" cy="42" r="12" />
        <circle cx="100" cy="42" r="12" />
        <circle cx="180" cy="15" r="12" />
        <circle cx="180" cy="69" r="12" />
      </svg>
      <h2>{hasHeard ? "All is quiet" : "Waiting for the first span"}</h2>
      <p class="muted">
        Point an OpenTelemetry exporter here, and your services appear as they call each other.
      </p>
      <div class="recipe card">
        <div class="recipe-bar">
          <Segmented
            label="Sender"
            choices={Object.keys(texts).map((name) => ({ value: name, label: name }))}
            value={way.value}
            onChange={(name) => way.value = name}
          />
          <IconButton
            icon="copy"
            label="Copy the setting"
            onClick={() => copy(texts[way.value], "the setting")}
          />
        </div>
        <pre>{texts[way.value]}</pre>
      </div>
      <Hints />
      {settings.canWrite && (
        <p class="muted">
          No exporter at hand? Drop a trace file here,{" "}
          <button type="button" class="link" onClick={chooseFiles}>choose one</button>, or start
          with <code>--demo shop</code>.
        </p>
      )}
    </section>
  );
}
