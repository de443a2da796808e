/** A mistake in the flags or the input. It ends the program with its message and status 2. */
export class UsageError extends Error {
  override readonly name: string = "UsageError";
}
