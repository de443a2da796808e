import { homedir } from "node:os";
import { join } from "node:path";

/** Where this system keeps a user's application data. */
export function defaultDataFolder(): string {
  const home = (): string => Deno.env.get("HOME") || homedir();
  switch (Deno.build.os) {
    case "windows":
      return join(Deno.env.get("LOCALAPPDATA") || join(home(), "AppData", "Local"), "spanscape");
    case "darwin":
      return join(home(), "Library", "Application Support", "spanscape");
    default:
      return join(Deno.env.get("XDG_DATA_HOME") || join(home(), ".local", "share"), "spanscape");
  }
}
