// The narrowest Deno permissions with which one command line works. Runs under Node and Deno.
import { dirname, resolve } from "node:path";
import process from "node:process";
import { defaultDataFolder } from "../cli/data-folder.ts";

/** These read files and print. Anything else is `serve`, the default command. */
const OFFLINE_COMMANDS = ["graph", "layout", "check", "help"];
/** Every other flag takes a value. A test holds these lists against the commands. */
const SWITCHES = ["--help", "--version", "--service-map"];
const FILE_FLAGS = ["--against", "--tls-cert", "--tls-key"];
const VARIABLES = ["SPANSCAPE_*", "OTEL_*", "HOME", "XDG_DATA_HOME", "LOCALAPPDATA", "NO_COLOR"];
const LOOPBACK = ["127.0.0.1", "[::1]", "localhost"];
const IN_MEMORY = ":memory:";

/** A flag's value as the program will see it: the last one given, else its variable. */
function valueOf(flag: string, args: string[]): string | undefined {
  const place = args.findLastIndex((arg) => arg === flag || arg.startsWith(`${flag}=`));
  if (place < 0) return process.env[`SPANSCAPE${flag.slice(1).replaceAll("-", "_").toUpperCase()}`];
  return args[place] === flag ? args[place + 1] : args[place].slice(flag.length + 1);
}

/** All but flags and their values. The program asks whether even the first word names a file. */
function namedFiles(args: string[]): string[] {
  const files: string[] = [];
  for (let place = 0; place < args.length; place++) {
    const arg = args[place];
    if (arg === "--") return [...files, ...args.slice(place + 1)];
    if (!arg.startsWith("-")) files.push(arg);
    else if (/^--[^=]+$/.test(arg) && !SWITCHES.includes(arg)) place++;
  }
  return files;
}

function dataFolder(args: string[]): string | undefined {
  const byDefault = valueOf("--demo", args) === undefined ? defaultDataFolder : () => IN_MEMORY;
  const folder = valueOf("--data", args) ?? byDefault();
  return folder === IN_MEMORY || folder === "" ? undefined : folder;
}

/** The address to listen on. One that Deno would not take is left for the program to refuse. */
function listeningHosts(args: string[]): string[] {
  const host = valueOf("--host", args)?.replace(/^\[(.*)\]$/, "$1") ?? "";
  const url = host.includes(":") ? `http://[${host}]` : `http://${host}`;
  return /^[\w.:-]+$/.test(host) && URL.canParse(url) ? [new URL(url).host] : [];
}

/** Deno's lists cannot hold a comma, so the nearest folder without one stands in. */
function grantable(path: string): string {
  const whole = resolve(path);
  return whole.includes(",") ? grantable(dirname(whole)) : whole;
}

function allow(what: string, items: string[]): string[] {
  return items.length === 0 ? [] : [`--allow-${what}=${[...new Set(items)].join()}`];
}

/**
 * Flags for `deno run`. `ownFolder` holds the program, its workers and the page; relative paths
 * in `args` are taken from the current folder.
 */
export function permissionFlags(args: string[], ownFolder: string): string[] {
  const serves = !OFFLINE_COMMANDS.includes(args[0]);
  const data = serves ? dataFolder(args) : undefined;
  const writable = data === undefined ? [] : [grantable(data)];
  const files = [...namedFiles(args), ...FILE_FLAGS.map((flag) => valueOf(flag, args))]
    .flatMap((file) => file ? [grantable(file)] : []);
  return [
    "--no-prompt",
    ...allow("read", [grantable(ownFolder), ...files, ...writable]),
    ...allow("write", writable),
    ...allow("net", serves ? [...LOOPBACK, ...listeningHosts(args)] : []),
    ...allow("env", VARIABLES),
    // A service manager may set no HOME, and then only the system knows where the data folder is.
    ...allow("sys", data !== undefined && !process.env.HOME ? ["homedir"] : []),
    // Libraries look at other variables. They see them as unset.
    "--ignore-env",
  ];
}

/** Deno opens these paths only with every permission, so they go by other names. */
export function withPlainPaths(args: string[]): string[] {
  return args.map((arg) =>
    arg === "/dev/stdin" ? "-" : arg.replace(/^\/proc\/self\/fd\//, "/dev/fd/")
  );
}
