// Turns whatever stopped the store into a message that says what to do.
import { join } from "node:path";
import { HistoryError } from "../history-error.ts";
import { IN_MEMORY } from "../messages.ts";

const FILE_NAME = "history.sqlite";
const ELSEWHERE = "give --data another folder, or use --data :memory:";

// SQLite's primary result codes.
const PERM = 3, BUSY = 5, LOCKED = 6, READONLY = 8, IOERR = 10;
const CORRUPT = 11, FULL = 13, CANTOPEN = 14, NOTADB = 26;
/** SQLite opens a file that it may not write for reading, and then fails to lock it. */
const IOERR_LOCK = 3850;

/** Something stored fails its check. */
export class DamageError extends Error {}

export function fileIn(folder: string): string {
  return folder === IN_MEMORY ? folder : join(folder, FILE_NAME);
}

export function isStoreFailure(error: unknown): boolean {
  return error instanceof DamageError || [IOERR, CORRUPT, FULL, NOTADB].includes(codeOf(error));
}

export function explainFailure(error: unknown, folder: string): string {
  if (error instanceof HistoryError) return error.message;
  const file = fileIn(folder);
  const cause = error instanceof Error ? error.message : String(error);
  const code = codeOf(error);
  if (code === BUSY || code === LOCKED) {
    return `The data folder ${folder} is in use by another process. Stop that one, ${ELSEWHERE}`;
  }
  if (code === CORRUPT || code === NOTADB || error instanceof DamageError) {
    return `The history file ${file} is damaged (${cause}). It has been left in place: ` +
      `move it away to start afresh, ${ELSEWHERE}`;
  }
  if (code === FULL || /no space left|quota/i.test(cause)) {
    return `The disk that holds ${file} is full. Free some space or lower --retain, ${ELSEWHERE}`;
  }
  if (code === IOERR) {
    return `Cannot use ${file}: the disk is full or failing (${cause}). Check it, ${ELSEWHERE}`;
  }
  if (/not a directory|file exists/i.test(cause)) {
    return `The data folder ${folder} is not a folder. Remove what is in its way, ${ELSEWHERE}`;
  }
  if (
    [PERM, READONLY, CANTOPEN].includes(code) || /permission|read-only|unable to open/i.test(cause)
  ) {
    return `Cannot write to the data folder ${folder}: it or its history file is read-only ` +
      `(${cause}). Make it writable, ${ELSEWHERE}`;
  }
  return `Cannot keep history in ${file}: ${cause}. To go on, ${ELSEWHERE}`;
}

function codeOf(error: unknown): number {
  const code = Number((error as { errcode?: number } | undefined)?.errcode);
  return code === IOERR_LOCK ? READONLY : code & 0xff;
}
