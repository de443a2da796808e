// Text files as editors and shells save them.

const encoder = new TextEncoder();

/** By the byte-order mark, else by the zeros that UTF-16 puts beside plain letters. */
export function encodingOf(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const isPlainAt = (letter: number, zero: number): boolean =>
    head.length >= 4 &&
    [0, 2, 4, 6].every((at) =>
      at + 1 >= head.length ||
      (head[at + zero] === 0 && head[at + letter] >= 0x09 && head[at + letter] < 0x7f)
    );
  return isPlainAt(0, 1) ? "utf-16le" : isPlainAt(1, 0) ? "utf-16be" : "utf-8";
}

/**
 * Gives text of any of these encodings as UTF-8 without byte-order marks, of which files that were
 * joined together have several. Text that is not UTF-8 after all is taken as Windows-1252.
 */
export async function* asUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  onGuess: (message: string) => void,
): AsyncGenerator<Uint8Array> {
  let decoder = new TextDecoder(encoding, { fatal: encoding === "utf-8" });
  let hasUtf8 = false;
  for await (const chunk of chunks) {
    let text: string;
    try {
      text = decoder.decode(chunk, { stream: true });
    } catch {
      // Where real UTF-8 outweighs the stray bytes, it is those that must give way.
      const lenient = new TextDecoder().decode(chunk);
      const [sound, stray] = [/[\x80-\ufffc]/g, /\ufffd/g].map((kind) =>
        lenient.match(kind)?.length ?? 0
      );
      decoder = new TextDecoder(hasUtf8 || sound >= stray ? "utf-8" : "windows-1252");
      const guess = decoder.encoding === "utf-8"
        ? "stray bytes became \ufffd"
        : "read as Windows-1252";
      onGuess(`it is not valid UTF-8, so some names may be wrong (${guess}): save it as UTF-8`);
      text = decoder.decode(chunk, { stream: true });
    }
    const bytes = encoder.encode(text.replaceAll("\ufeff", ""));
    hasUtf8 ||= bytes.length > text.length;
    yield bytes;
  }
}
