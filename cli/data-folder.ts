import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/** Where this system keeps a user's application data. The Node launcher asks too. */
export function defaultDataFolder(): string {
  const home = (): string => process.env.HOME || homedir();
  switch (process.platform) {
    case "win32":
      return join(process.env.LOCALAPPDATA || join(home(), "AppData", "Local"), "spanscape");
    case "darwin":
      return join(home(), "Library", "Application Support", "spanscape");
    default:
      return join(process.env.XDG_DATA_HOME || join(home(), ".local", "share"), "spanscape");
  }
}
