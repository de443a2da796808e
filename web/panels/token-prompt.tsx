import type { JSX, TargetedSubmitEvent } from "preact";
import { offeredToken, offerToken } from "../state/token.ts";
import { Icon } from "../widgets/icon.tsx";
import { Modal } from "../widgets/modal.tsx";

function submit(event: TargetedSubmitEvent<HTMLFormElement>): void {
  event.preventDefault();
  offerToken(String(new FormData(event.currentTarget).get("token")).trim());
}

export function TokenPrompt(): JSX.Element {
  const wasWrong = offeredToken.value !== undefined;
  return (
    <Modal name="token-prompt" label="Token needed">
      <form onSubmit={submit}>
        <Icon name="lock" />
        <h2>This map needs a token</h2>
        <p class="muted">
          Enter the value of <code>--token</code> or{" "}
          <code>--read-token</code>. This browser will remember it.
        </p>
        <input
          class="field"
          type="password"
          name="token"
          aria-label="Token"
          aria-invalid={wasWrong}
          placeholder="Token"
          autocomplete="current-password"
          required
          autofocus
        />
        {wasWrong && (
          <p role="alert" data-health="failing">
            The server did not accept that token.
          </p>
        )}
        <button type="submit" class="button primary">Open the map</button>
      </form>
    </Modal>
  );
}
