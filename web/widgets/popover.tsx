import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";

interface Props {
  /** A button opens it by naming this in `popovertarget`. */
  id: string;
  label: string;
  children: ComponentChildren;
}

/** The browser's own popover. Its content exists only while it is open, so closed it is free. */
export function Popover({ id, label, children }: Props): JSX.Element {
  const isOpen = useSignal(false);
  return (
    <div
      id={id}
      class={`popover ${id}`}
      popover="auto"
      role="dialog"
      aria-label={label}
      tabIndex={-1}
      onBeforeToggle={(event) => isOpen.value = event.newState === "open"}
    >
      {isOpen.value && children}
    </div>
  );
}

/** Opens or closes it as its button would, and takes the keyboard along. */
export function togglePopover(id: string): void {
  const popover = document.getElementById(id);
  if (popover?.togglePopover()) popover.focus();
}

export function closePopover(id: string): void {
  document.getElementById(id)?.togglePopover(false);
}
