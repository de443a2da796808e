// Flag declarations, each with its SPANSCAPE_* variable, and parsers for their values.
import { type Command, InvalidArgumentError, Option } from "commander";

const MS_PER_UNIT: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
const NO = /^(|0|false|no|off)$/i;
const BYTES_PER_UNIT: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** Declares a flag. `byDefault` is written as a user would type it. */
export function flag<T>(
  spec: string,
  help: string,
  parse?: (text: string, previous: T) => T,
  byDefault?: string,
): Option {
  const option = new Option(spec, help);
  const variable = `SPANSCAPE_${option.name().toUpperCase().replaceAll("-", "_")}`;
  // Commander takes any value of a switch's variable for yes.
  const isSwitchedOff = option.isBoolean() && NO.test(Deno.env.get(variable) ?? "unset");
  if (!isSwitchedOff) option.env(variable);
  if (parse) option.argParser(parse);
  if (byDefault !== undefined) {
    option.default(parse ? parse(byDefault, undefined as T) : byDefault, byDefault);
  }
  return option;
}

/** Makes a flag repeatable. Its variable holds one value a line. */
export function repeated<T>(parse: (text: string) => T): (text: string, previous?: T[]) => T[] {
  return (text, previous = []) => [...previous, ...text.split(/\r?\n/).filter(Boolean).map(parse)];
}

/** Makes a flag repeatable, and lets each value be a list with commas. */
export function listed<T>(parse: (text: string) => T): (text: string, previous?: T[]) => T[] {
  return (text, previous = []) => {
    try {
      return [...previous, ...text.split(/[\s,]+/).filter(Boolean).map(parse)];
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  };
}

export function oneOf<T extends string>(...choices: T[]): (text: string) => T {
  return (text) => {
    if (choices.includes(text as T)) return text as T;
    throw new InvalidArgumentError(`Choose one of: ${choices.join(", ")}.`);
  };
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^-?\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Reads `500ms`, `10s` or `1h30m` as milliseconds. */
export function duration(text: string): number {
  const part = /(\d+(?:\.\d+)?)(ms|s|m|h|d)/g;
  const total = [...text.matchAll(part)]
    .reduce((sum, [, amount, unit]) => sum + Number(amount) * MS_PER_UNIT[unit], 0);
  if (total > 0 && text.replace(part, "") === "") return total;
  throw new InvalidArgumentError("Give a time above zero with its unit: 500ms, 10s, 5m, 2h or 7d.");
}

/** Reads `64MiB`, `64MB` or `64m` alike, as bytes. */
export function byteSize(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(text) ?? [];
  if (Number(amount) > 0) return Math.ceil(Number(amount) * BYTES_PER_UNIT[unit.toLowerCase()]);
  throw new InvalidArgumentError("Give a size above zero, such as 512KiB or 64MiB.");
}

export function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

function renaming(text: string): { pattern: RegExp; name: string } {
  // The last "=" divides them, since a pattern may hold a lookahead.
  const divider = text.lastIndexOf("=");
  if (divider < 1 || divider === text.length - 1) {
    throw new InvalidArgumentError("Write REGEX=NAME, such as '^cart-\\d+$=cart'.");
  }
  return { pattern: pattern(text.slice(0, divider)), name: text.slice(divider + 1) };
}

/** Adds `--rename` and `--ignore`, which every command that reads telemetry takes. */
export function addNamingFlags(command: Command): Command {
  return command
    .addOption(
      flag("--rename <regex=name>", "rename matching nodes (repeatable)", repeated(renaming)),
    )
    .addOption(
      flag("--ignore <regex>", "leave out matching nodes (repeatable)", repeated(pattern)),
    );
}
