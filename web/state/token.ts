import { signal } from "@preact/signals";
import { model } from "./app.ts";
import { recall, remember } from "./stored.ts";

/** The latest token offered to the server. It is kept only once the server has taken it. */
export const offeredToken = signal<string | undefined>(undefined);

export function offerToken(token: string | undefined): void {
  offeredToken.value = token;
  model.connect(token);
}

export function forgetToken(): void {
  remember("token", undefined);
  location.reload();
}

/** A wall display cannot type, so `#token=…` works too. Browsers send no fragment to servers. */
function takeTokenFromAddress(): string | undefined {
  const token = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
  if (token === null) return undefined;
  history.replaceState(null, "", location.pathname + location.search);
  return token;
}

export function connect(): void {
  offerToken(takeTokenFromAddress() ?? recall("token"));
  model.connection.state.subscribe((state) => {
    if (state === "open") remember("token", offeredToken.value);
    if (state === "unauthorized") remember("token", undefined);
  });
}
