export const LOG_LEVELS = ["info", "warn", "error"] as const;
export type LogLevel = typeof LOG_LEVELS[number];

export const LOG_FORMATS = ["text", "json"] as const;
export type LogFormat = typeof LOG_FORMATS[number];

/** `fields` repeat what the message says, for programs. */
export type Log = (level: LogLevel, message: string, fields?: Record<string, unknown>) => void;

const PREFIX: Record<LogLevel, string> = { info: "", warn: "warning: ", error: "error: " };

/** Senders choose some of what is logged, and must not forge lines or drive the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    return `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`;
  });
}

/** Writes one line a message to standard error, from level `least` up. */
export function consoleLog(format: LogFormat = "text", least: LogLevel = "info"): Log {
  return (level, message, fields) => {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(least)) return;
    const line = format === "json"
      ? JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })
      : PREFIX[level] + printable(message);
    console.error("%s", line);
  };
}

/** Reports a fault of our own, with its stack. */
export function logFault(log: Log, doing: string, fault: unknown): void {
  const stack = fault instanceof Error ? fault.stack : undefined;
  const place = stack?.split("\n").find((line) => /^\s+at /.test(line))?.trim();
  log("error", `${doing} failed: ${fault}${place ? ` (${place})` : ""}`, { stack });
}
