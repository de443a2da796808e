import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  name: string;
  label: string;
  /** Without it the dialog cannot be dismissed. */
  onClose?(): void;
  children: ComponentChildren;
}

/** A modal dialog that is open for as long as it is mounted. */
export function Modal({ name, label, onClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current!;
    const opener = document.activeElement as HTMLElement | null;
    element.showModal();
    return () => {
      element.close();
      opener?.focus();
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      class={`modal ${name}`}
      aria-label={label}
      onClose={() => onClose ? onClose() : dialog.current?.showModal()}
      onClick={(event) => event.target === dialog.current && onClose?.()}
    >
      <div class="modal-body">{children}</div>
    </dialog>
  );
}
