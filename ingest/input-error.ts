export type InputFault = "malformed" | "too-large" | "unsupported";

/** The sender's mistake. Its message names the cause, and the input has changed nothing. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(message: string, readonly fault: InputFault = "malformed") {
    super(message);
  }
}
