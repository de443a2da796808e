import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { GraphNode } from "../model/elements.ts";
import type { Selection } from "../model/model.ts";
import { reveal } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { describeNode } from "../text/names.ts";
import { Glyph } from "./glyph.tsx";

interface Props {
  to: Selection;
  class: string;
  title?: string;
  label?: string;
  children: ComponentChildren;
}

/** Stands for a node or an edge: pointing at it lights that up, and pressing it goes there. */
export function ElementButton({ to, label, children, ...rest }: Props): JSX.Element {
  const lit = useRef<Selection | undefined>(undefined);
  const light = (): void => void (model.highlight.value = lit.current = to);
  const dim = (): void => {
    if (lit.current && model.highlight.peek() === lit.current) model.highlight.value = undefined;
  };
  useEffect(() => dim, []);
  return (
    <button
      type="button"
      aria-label={label}
      {...rest}
      onClick={() => reveal(to)}
      onPointerEnter={light}
      onPointerLeave={dim}
      onFocus={light}
      onBlur={dim}
    >
      {children}
    </button>
  );
}

/** `bdi` keeps a right-to-left name from reordering what stands around it. */
export function Name({ children }: { children: ComponentChildren }): JSX.Element {
  return <bdi class="name">{children}</bdi>;
}

export function EdgeName({ source, target }: { source: string; target: string }): JSX.Element {
  return (
    <span class="edge-name">
      <Name>{source}</Name> <span class="arrow">→</span> <Name>{target}</Name>
    </span>
  );
}

/** Entry points are never cut from the list, since they mean that users notice. */
export function NodeChips({ nodes, most }: { nodes: GraphNode[]; most: number }): JSX.Element {
  const entries = nodes.filter((node) => node.entry).slice(0, most - 1);
  const kept = [...nodes.filter((node) => !node.entry).slice(0, most - entries.length), ...entries];
  return (
    <>
      {kept.map((node) => (
        <ElementButton
          key={node.id}
          to={{ id: node.id }}
          class="chip"
          title={`${node.name}: ${describeNode(node)}${node.entry ? " · entry point" : ""}`}
        >
          {node.entry && <Glyph name="entry" isMark />}
          <Name>{node.name}</Name>
        </ElementButton>
      ))}
      {nodes.length > kept.length && <span class="muted">+{nodes.length - kept.length} more</span>}
    </>
  );
}
