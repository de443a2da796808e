import type { ComponentChildren, JSX } from "preact";

export interface Choice<T> {
  value: T;
  label: ComponentChildren;
  title?: string;
}

interface Props<T> {
  label: string;
  choices: readonly Choice<T>[];
  value: T;
  onChange(value: T): void;
}

/** A row of buttons of which one is pressed. */
export function Segmented<T>({ label, choices, value, onChange }: Props<T>): JSX.Element {
  return (
    <div class="segmented" role="group" aria-label={label}>
      {choices.map((choice) => (
        <button
          key={String(choice.value)}
          type="button"
          title={choice.title}
          aria-pressed={choice.value === value}
          onClick={() => onChange(choice.value)}
        >
          {choice.label}
        </button>
      ))}
    </div>
  );
}
