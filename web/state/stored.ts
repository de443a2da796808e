// What the browser remembers. A private window or an embedding page may forbid storage, and then
// the page simply forgets. Keys hold the path, since several maps may share a host.
type Name = "theme" | "token";

function keyOf(name: Name): string {
  return `spanscape ${new URL(".", location.href).pathname} ${name}`;
}

export function recall(name: Name): string | undefined {
  try {
    return localStorage.getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: Name, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(keyOf(name));
    else localStorage.setItem(keyOf(name), value);
  } catch {
    // Storage is forbidden or full.
  }
}
