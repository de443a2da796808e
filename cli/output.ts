const encoder = new TextEncoder();

/** Writes all of `text` to standard output. A reader that has left, such as `head`, is no fault. */
export async function print(text: string): Promise<void> {
  const bytes = encoder.encode(text.endsWith("\n") ? text : `${text}\n`);
  try {
    for (let sent = 0; sent < bytes.length;) sent += await Deno.stdout.write(bytes.subarray(sent));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}
