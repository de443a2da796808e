import { computed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { type Found, search, searchIndex } from "../insight/search.ts";
import { focusMap, reveal } from "../state/actions.ts";
import { isNarrow, model } from "../state/app.ts";
import { placeOf } from "../text/names.ts";
import { Name } from "../widgets/element-button.tsx";
import { HealthMark, KindGlyph } from "../widgets/glyph.tsx";
import { Icon } from "../widgets/icon.tsx";

const MOST_RESULTS = 8;

/** Built only while someone searches. */
const index = computed(() => {
  model.graph.structure.value;
  return searchIndex([...model.graph.nodes.values(), ...model.folded.value.groups]);
});

function matchesOf(query: string): Found[] {
  return query.trim() === "" ? [] : search(index.peek(), query, MOST_RESULTS);
}

function MarkedName({ node, positions }: Found): JSX.Element {
  const runs: { text: string; isMatch: boolean }[] = [];
  let at = 0;
  for (const character of node.name) {
    const isMatch = positions.includes(at);
    if (runs.at(-1)?.isMatch === isMatch) runs.at(-1)!.text += character;
    else runs.push({ text: character, isMatch });
    at += character.length;
  }
  return <Name>{runs.map(({ text, isMatch }, at) => isMatch ? <b key={at}>{text}</b> : text)}
  </Name>;
}

export function Search(): JSX.Element {
  const query = useSignal("");
  const active = useSignal(0);
  const isOpen = query.value.trim() !== "";
  const structure = isOpen ? model.graph.structure.value : 0;
  const results = useMemo(() => matchesOf(query.value), [query.value, structure]);
  const activeAt = Math.min(active.value, results.length - 1);
  const activeId = results[activeAt]?.node.id;

  useEffect(() => {
    if (activeId === undefined) return;
    model.highlight.value = { id: activeId };
    return () => model.highlight.value = undefined;
  }, [activeId]);

  const choose = (found: Found | undefined): void => {
    if (!found) return;
    reveal({ id: found.node.id });
    focusMap();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: results.length - 1 }[event.key];
    if (step !== undefined) active.value = (activeAt + step) % results.length || 0;
    // A fast typist's Enter can come before the list is drawn.
    else if (event.key === "Enter") choose(matchesOf(query.value)[active.value] ?? results.at(-1));
    else if (event.key === "Escape") focusMap();
    else return;
    event.preventDefault();
  };

  return (
    <div class="search" role="search">
      <Icon name="search" />
      <input
        id="search"
        type="text"
        role="combobox"
        aria-label="Search"
        aria-autocomplete="list"
        aria-expanded={results.length > 0}
        aria-controls="search-results"
        aria-activedescendant={activeId === undefined ? undefined : `search-result-${activeAt}`}
        placeholder={isNarrow.value ? "Search" : "Search the map"}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={query.value}
        onInput={(event) => {
          query.value = event.currentTarget.value;
          active.value = 0;
        }}
        onKeyDown={onKeyDown}
        onBlur={() => query.value = ""}
      />
      <kbd aria-hidden="true">/</kbd>
      <div
        class="search-results card"
        hidden={!isOpen}
        onMouseDown={(event) => event.preventDefault()}
      >
        <ul id="search-results" role="listbox" aria-label="Matches" hidden={results.length === 0}>
          {results.map((found, at) => (
            <li
              key={found.node.id}
              id={`search-result-${at}`}
              class="row"
              role="option"
              aria-selected={at === activeAt}
              onPointerMove={() => active.value = at}
              onClick={() => choose(found)}
            >
              <KindGlyph node={found.node} />
              <MarkedName {...found} />
              <HealthMark health={found.node.health} />
              <span class="aside name">{placeOf(found.node)}</span>
            </li>
          ))}
        </ul>
        <p class="empty" role="status">
          {isOpen && results.length === 0 && "Nothing has that name."}
        </p>
      </div>
    </div>
  );
}
