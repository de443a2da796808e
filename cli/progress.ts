const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";
const encoder = new TextEncoder();

/** One line on standard error that rewrites itself. It shows only on a terminal. */
export class Progress {
  readonly #label: string;
  readonly #isTerminal: boolean = Deno.stderr.isTerminal();
  #drawnAtMs: number = performance.now();

  constructor(label: string) {
    this.#label = label;
  }

  update(text: string): void {
    if (!this.#isTerminal || performance.now() - this.#drawnAtMs < REDRAW_MS) return;
    this.#drawnAtMs = performance.now();
    Deno.stderr.writeSync(encoder.encode(`${CLEAR_LINE}${this.#label}: ${text}`));
  }

  done(): void {
    if (this.#isTerminal) Deno.stderr.writeSync(encoder.encode(CLEAR_LINE));
  }
}
