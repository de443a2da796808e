// Trace files, dropped on the page or chosen.
import { signal } from "@preact/signals";
import { counted } from "../text/figures.ts";
import { apiPath, requestJson } from "./api.ts";
import { model, notify } from "./app.ts";
import { goLive } from "./replay.ts";

export const isDraggingFile = signal(false);

/** One bad file does not keep the others out. */
async function loadFiles(files: File[]): Promise<void> {
  if (files.length === 0) return;
  const faults: string[] = [];
  const loaded: string[] = [];
  let spans = 0;
  for (const file of files) {
    notify(`Loading ${file.name}…`, "busy");
    try {
      const path = apiPath("files", { name: file.name });
      const headers = { "content-type": "application/octet-stream" };
      spans +=
        (await requestJson<{ spans: number }>(path, { method: "POST", headers, body: file })).spans;
      loaded.push(file.name);
    } catch (error) {
      const { message } = error as Error;
      faults.push(message.includes(file.name) ? message : `${file.name}: ${message}`);
    }
  }
  const from = loaded.length === 1 ? loaded[0] : counted(loaded.length, "file");
  const success = spans > 0 ? `Loaded ${counted(spans, "span")} from ${from}` : `Loaded ${from}`;
  if (loaded.length > 0 && !model.isLive) goLive();
  notify(
    [...loaded.length > 0 ? [success] : [], ...faults].join("\n"),
    faults.length ? "error" : "plain",
  );
}

export function chooseFiles(): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => loadFiles([...input.files!]);
  input.click();
}

export function acceptDrops(): void {
  // Entering a child fires before leaving its parent, so only a count tells when the page is left.
  let depth = 0;
  const on = (
    type: "dragenter" | "dragover" | "dragleave" | "drop",
    act: (data: DataTransfer) => void,
  ): void =>
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      act(event.dataTransfer);
      isDraggingFile.value = depth > 0;
    });
  on("dragenter", () => depth++);
  on("dragleave", () => depth = Math.max(0, depth - 1));
  on("dragover", (data) => data.dropEffect = "copy");
  on("drop", (data) => {
    depth = 0;
    if (model.settings.value?.canWrite === false) {
      notify("The read token cannot load files", "error");
    } else loadFiles([...data.files]);
  });
}
