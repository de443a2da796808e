import "./connect-first.ts";
import { effect } from "@preact/signals";
import { render } from "preact";
import { App } from "./app.tsx";
import { healthCounts } from "./panels/overview.tsx";
import { isEmbedded, model, scene } from "./state/app.ts";
import { acceptDrops } from "./state/files.ts";
import { followAddress } from "./state/follow-address.ts";
import { listenToKeys } from "./state/keys.ts";
import { runReplay } from "./state/replay.ts";
import { followTheme } from "./state/theme.ts";

followTheme();
followAddress();
runReplay();
listenToKeys();
if (!isEmbedded) acceptDrops();
render(<App />, document.getElementById("app")!);

effect(() => {
  const { failing } = healthCounts.value;
  document.title = failing > 0 && model.isLive ? `${failing} failing · Spanscape` : "Spanscape";
});

// For tests, benchmarks and the curious.
effect(() => {
  Object.assign(globalThis, { spanscape: { model, scene: scene.value } });
});
