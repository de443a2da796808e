// Turns whatever stopped the store into a message that says what to do.
import { join } from "node:path";
import { HistoryError } from "../history-error.ts";
import { IN_MEMORY } from "../messages.ts";

const FILE_NAME = "history.sqlite";
const ELSEWHERE = "give --data another folder, or use --data :memory:";

type Cause = "in-use" | "damaged" | "full" | "disk" | "no-folder" | "read-only";

/** By the words of SQLite and the system, since the driver gives codes for only some calls. */
const CAUSES: [Cause, RegExp][] = [
  ["in-use", /is locked/],
  ["damaged", /malformed|not a database/],
  ["full", /disk is full|no space left|quota/i],
  ["disk", /disk I\/O error/],
  ["no-folder", /not a directory|file exists/i],
  ["read-only", /permission|read-?only|unable to open/i],
];
/** SQLite opens a file that it may not write for reading, and then fails to lock it. */
const IOERR_LOCK = 3850;

/** Something stored fails its check. */
export class DamageError extends Error {}

export function fileIn(folder: string): string {
  return folder === IN_MEMORY ? folder : join(folder, FILE_NAME);
}

/** Whether an error that a query met concerns the store as a whole. */
export function isStoreFailure(error: unknown): boolean {
  return causeOf(error) !== undefined;
}

export function explainFailure(error: unknown, folder: string): string {
  if (error instanceof HistoryError) return error.message;
  const file = fileIn(folder);
  const words = wordsOf(error);
  switch (causeOf(error)) {
    case "in-use":
      return `The data folder ${folder} is in use by another process. Stop that one, ${ELSEWHERE}`;
    case "damaged":
      return `The history file ${file} is damaged (${words}). It has been left in place: ` +
        `move it away to start afresh, ${ELSEWHERE}`;
    case "full":
      return `The disk that holds ${file} is full. Free some space, ${ELSEWHERE}`;
    case "disk":
      return `Cannot use ${file}: the disk is full or failing (${words}). Check it, ${ELSEWHERE}`;
    case "no-folder":
      return `The data folder ${folder} is not a folder. Remove what is in its way, ${ELSEWHERE}`;
    case "read-only":
      return `Cannot write to the data folder ${folder}: it or its history file is read-only ` +
        `(${words}). Make it writable, ${ELSEWHERE}`;
    default:
      return `Cannot keep history in ${file}: ${words}. To go on, ${ELSEWHERE}`;
  }
}

function causeOf(error: unknown): Cause | undefined {
  if (error instanceof DamageError) return "damaged";
  if ((error as { errcode?: number } | undefined)?.errcode === IOERR_LOCK) return "read-only";
  // A path follows the first colon, and could hold any of the words.
  const [words] = wordsOf(error).split(":");
  return CAUSES.find(([, pattern]) => pattern.test(words))?.[0];
}

function wordsOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
