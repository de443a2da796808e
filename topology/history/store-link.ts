import { HistoryError } from "./history-error.ts";
import type { Reply, Request, Service } from "./worker.ts";

/** The store's worker, called like an object. Calls run in order. */
export class StoreLink {
  /** Why the store has stopped, if it has. */
  stopped: HistoryError | undefined = undefined;
  onFailure: ((reason: string) => void) | undefined = undefined;
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #waiting: PromiseWithResolvers<unknown>[] = [];

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("failure" in data) return this.fail(data.failure);
      const caller = this.#waiting.shift();
      if ("error" in data) caller?.reject(data.error);
      else caller?.resolve(data.value);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.fail(`The history store crashed: ${event.message}`);
    };
  }

  call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<ReturnType<Service[Method]>> {
    if (this.stopped) return Promise.reject(this.stopped);
    const caller = Promise.withResolvers<unknown>();
    this.#worker.postMessage({ method, args } satisfies Request);
    this.#waiting.push(caller);
    return caller.promise as Promise<ReturnType<Service[Method]>>;
  }

  fail(reason: string): void {
    if (this.stopped) return;
    this.stop(reason);
    this.onFailure?.(reason);
  }

  stop(reason: string): void {
    this.stopped ??= new HistoryError(reason);
    this.#worker.terminate();
    for (const caller of this.#waiting.splice(0)) caller.reject(this.stopped);
  }
}
