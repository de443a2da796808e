export type InputFault = "malformed" | "too-large" | "unsupported";

/** The sender's mistake. Its message names the cause, and the input has changed nothing. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(message: string, readonly fault: InputFault = "malformed") {
    super(message);
  }
}

/** Runs `read`, and puts the place before the message of an InputError. */
export function atPlace<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw placed(place, error);
  }
}

export function placed(place: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(`${place}: ${error.message}`, error.fault);
}
