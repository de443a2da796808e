import type { JSX } from "preact";
import { isHelpOpen } from "../state/app.ts";
import { SHORTCUTS } from "../state/keys.ts";
import { forgetToken, offeredToken } from "../state/token.ts";
import { IconButton } from "../widgets/icon.tsx";
import { Modal } from "../widgets/modal.tsx";

const GESTURES = [
  ["Pin a node", "Drag it"],
  ["Focus on a node", "Double-click"],
  ["Collapse a namespace", "Click its title"],
  ["Compare", "Shift-drag the timeline"],
];

export function HelpSheet(): JSX.Element {
  const close = (): void => void (isHelpOpen.value = false);
  return (
    <Modal name="help-sheet" label="Keyboard shortcuts" onClose={close}>
      <div class="section-title">
        <h2>Keyboard shortcuts</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      <div class="help-columns">
        {Object.entries(SHORTCUTS).map(([title, shortcuts]) => (
          <div key={title}>
            <h3>{title}</h3>
            <dl>
              {shortcuts.map(({ text, keys, caps = keys.map((key) => key.toUpperCase()) }) => (
                <div key={text}>
                  <dt>{text}</dt>
                  <dd>{caps.map((cap) => <kbd key={cap}>{cap}</kbd>)}</dd>
                </div>
              ))}
            </dl>
          </div>
        ))}
        <div>
          <h3>With the pointer</h3>
          <dl>
            {GESTURES.map(([text, gesture]) => (
              <div key={text}>
                <dt>{text}</dt>
                <dd class="muted">{gesture}</dd>
              </div>
            ))}
          </dl>
        </div>
      </div>
      {offeredToken.value !== undefined && (
        <button type="button" class="link" onClick={forgetToken}>Forget the token</button>
      )}
    </Modal>
  );
}
