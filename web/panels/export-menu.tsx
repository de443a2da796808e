import type { JSX } from "preact";
import { contentTypeOf, formatMap } from "../../topology/formats/mod.ts";
import { copy } from "../state/actions.ts";
import { model, notifyFailure, scene, showsTable } from "../state/app.ts";
import { chooseFiles } from "../state/files.ts";
import { linkToView } from "../state/follow-address.ts";
import { Icon, IconButton, type IconName } from "../widgets/icon.tsx";
import { closePopover, Popover } from "../widgets/popover.tsx";

const EXPORTS = {
  png: { name: "PNG", extension: "png" },
  svg: { name: "SVG", extension: "svg" },
  mermaid: { name: "Mermaid", extension: "mmd" },
  dot: { name: "DOT", extension: "dot" },
  json: { name: "JSON", extension: "json" },
  csv: { name: "CSV", extension: "csv" },
} as const;

type Export = keyof typeof EXPORTS;

function textOf(format: Exclude<Export, "png">): string {
  if (format === "svg" && scene.value && !showsTable()) return scene.value.toSvg();
  return formatMap(model.visibleMap(), format);
}

async function save(format: Export): Promise<void> {
  const blob = format === "png"
    ? await scene.value!.toPng()
    : new Blob([textOf(format)], { type: contentTypeOf(format) });
  const time = new Date(model.moment.value.atMs ?? model.nowMs()).toISOString();
  const link = document.createElement("a");
  link.download = `spanscape-${time.replace(/[-:]|\.\d+/g, "")}.${EXPORTS[format].extension}`;
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function run(action: () => unknown): () => void {
  return () => {
    closePopover("exports");
    Promise.resolve().then(action).catch(notifyFailure);
  };
}

function Item(
  { icon, text, action }: { icon: IconName; text: string; action(): unknown },
): JSX.Element {
  return (
    <button type="button" class="row" onClick={run(action)}>
      <Icon name={icon} /> {text}
    </button>
  );
}

function embedLink(): string {
  const url = new URL(linkToView());
  return `${url.origin}${url.pathname}?embed${url.search.replace("?", "&")}`;
}

function Items(): JSX.Element {
  const hasPicture = scene.value !== undefined && !showsTable();
  const formats = (Object.keys(EXPORTS) as Export[]).filter((format) =>
    format !== "png" || hasPicture
  );
  return (
    <>
      <h2>Export this view</h2>
      <ul class="values">
        {formats.map((format) => {
          const { name } = EXPORTS[format];
          return (
            <li key={format}>
              <Item icon="download" text={name} action={() => save(format)} />
              {format !== "png" && (
                <IconButton
                  icon="copy"
                  label={`Copy as ${name}`}
                  onClick={run(() => copy(textOf(format), `the view as ${name}`))}
                />
              )}
            </li>
          );
        })}
      </ul>
      <hr />
      <Item
        icon="link"
        text="Copy a link"
        action={() => copy(linkToView(), "a link to this view")}
      />
      <Item
        icon="link"
        text="Copy a link for a dashboard"
        action={() => copy(embedLink(), "a link to the bare map")}
      />
      {model.settings.value?.canWrite && (
        <Item icon="upload" text="Load trace files…" action={chooseFiles} />
      )}
    </>
  );
}

export function ExportMenu(): JSX.Element {
  return (
    <>
      <IconButton icon="download" label="Export" shortcut="S" popovertarget="exports" />
      <Popover id="exports" label="Export">
        <Items />
      </Popover>
    </>
  );
}
