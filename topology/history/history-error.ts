/** The store cannot be used. The message names the cause and what to do about it. */
export class HistoryError extends Error {
  override readonly name: string = "HistoryError";
}
