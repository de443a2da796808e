import type { JSX } from "preact";
import type { GraphNode, NodeHealth } from "../model/elements.ts";
import { type GlyphName, glyphPaths } from "../scene/glyphs.ts";
import { HEALTH_NAMES } from "../text/names.ts";

const paths = new Map<GlyphName, ReturnType<typeof glyphPaths>>();

interface Props {
  name: GlyphName;
  /** Filled, like the marks beside a node. */
  isMark?: boolean;
  isDashed?: boolean;
  label?: string;
}

/** A shape of the canvas, in the DOM. */
export function Glyph({ name, isMark, isDashed, label }: Props): JSX.Element {
  if (!paths.has(name)) paths.set(name, glyphPaths(name));
  const { outline, details } = paths.get(name)!;
  const meaning = label ? { role: "img" as const, "aria-label": label } : { "aria-hidden": true };
  return (
    <svg
      class={isMark ? "glyph mark" : "glyph"}
      data-name={name}
      viewBox="-20 -20 40 40"
      {...meaning}
    >
      <path d={outline} stroke-dasharray={isDashed ? "6 6" : undefined} />
      <path d={details} />
    </svg>
  );
}

export function KindGlyph({ node }: { node: GraphNode }): JSX.Element {
  return <Glyph name={node.group ?? node.kind} />;
}

export function HealthMark({ health }: { health: NodeHealth }): JSX.Element | null {
  return health === "healthy" ? null : <Glyph name={health} isMark label={HEALTH_NAMES[health]} />;
}
