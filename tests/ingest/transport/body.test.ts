import { BodyReader, SlowSenderError } from "../../../ingest/transport/body.ts";
import { InputError } from "../../../ingest/input-error.ts";
import { assertEquals, assertRejects } from "../../assert.ts";

const post = (body, headers) => new Request("http://localhost/", { method: "POST", body, headers });
const read = (request, maxBytes = 1e7) => new BodyReader(request).read(maxBytes, () => {});

Deno.test("a body is read whole, whatever kind of stream it is", async () => {
  const bytes = Uint8Array.from({ length: 3_000_000 }, (_, index) => index % 251);
  const parts = ReadableStream.from([bytes.subarray(0, 5), bytes.subarray(5)]);
  for (const body of [bytes, new Blob([bytes]), parts]) assertEquals(await read(post(body)), bytes);
  assertEquals(await read(post(null)), new Uint8Array());
});

Deno.test("a stated length is not trusted to be the real one", async () => {
  const request = post(new Uint8Array(100), { "content-length": "5" });
  await assertRejects(() => read(request, 50), InputError, "over the limit");
});

Deno.test("a stalled stream can be given up", async () => {
  for (const type of ["bytes", undefined]) {
    const body = new BodyReader(post(new ReadableStream({ type })));
    const reading = body.read(100, () => {});
    body.abort(new SlowSenderError(1000));
    await assertRejects(() => reading, SlowSenderError);
  }
});
