const REMEMBERED = 16;
/** A version that has been silent this long is no longer running. */
const GONE_AFTER_MS = 2 * 60_000;

/** Follows a service's version without flapping while two run side by side. */
export class Versions {
  readonly #seenAtMs = new Map<string, number>();

  constructor(public current: string, nowMs: number) {
    this.#seenAtMs.set(current, nowMs);
  }

  /** Returns whether this changed the current version. */
  note(version: string, nowMs: number): boolean {
    const isRunning = (name: string): boolean =>
      nowMs - (this.#seenAtMs.get(name) ?? -Infinity) < GONE_AFTER_MS;
    const takesOver = version !== this.current && !(isRunning(version) && isRunning(this.current));
    if (!this.#seenAtMs.has(version) && this.#seenAtMs.size >= REMEMBERED) {
      for (const name of this.#seenAtMs.keys()) if (!isRunning(name)) this.#seenAtMs.delete(name);
      // So many at once are not releases, and would bury the timeline in marks.
      if (this.#seenAtMs.size >= REMEMBERED) return false;
    }
    this.#seenAtMs.set(version, nowMs);
    if (takesOver) this.current = version;
    return takesOver;
  }
}
