/** Makes the value when it is first asked for. An `Intl` formatter takes milliseconds to make. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => value ??= make();
}
