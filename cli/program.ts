import { Command, CommanderError } from "commander";
import { existsSync } from "node:fs";
import { InputError } from "../ingest/input-error.ts";
import { VERSION } from "../server/version.ts";
import { checkCommand } from "./check.ts";
import { graphCommand } from "./graph.ts";
import { layoutCommand } from "./layout.ts";
import { serveCommand } from "./serve.ts";
import { UsageError } from "./usage-error.ts";

const BAD_INPUT = 2;

function createProgram(args: string[]): Command {
  const program = new Command("spanscape")
    .description("A live map of your distributed system, from OpenTelemetry.")
    .version(VERSION, "-V, --version", "print the version")
    .addHelpText("after", "\nRun `spanscape COMMAND --help` for a command's flags.")
    .exitOverride();
  // A bare word that is no file is a mistyped command, and deserves a suggestion.
  const isBareWord = /^[a-z]+$/i.test(args[0] ?? "") && !existsSync(args[0]);
  for (const command of [serveCommand(), graphCommand(), layoutCommand(), checkCommand()]) {
    const isDefault = command.name() === "serve" && !isBareWord;
    program.addCommand(command.exitOverride(), { isDefault });
  }
  return program;
}

/** Runs the command line, and returns the exit status. */
export async function run(args: string[]): Promise<number> {
  try {
    await createProgram(args).parseAsync(args, { from: "user" });
    return Deno.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
    if (!(error instanceof UsageError || error instanceof InputError)) throw error;
    console.error("error: %s", error.message);
    return BAD_INPUT;
  }
}
