// A Hono application that mounts Spanscape at /map, and sees its own calls there.
//
//   deno task build
//   OTEL_DENO=true OTEL_SERVICE_NAME=bookshop \
//     OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:8000/map \
//     deno run --allow-read --allow-net --allow-env examples/hono-app.ts
//
// Open http://localhost:8000/ a few times, and then http://localhost:8000/map/.
import { SpanKind, trace } from "@opentelemetry/api";
import { Hono } from "hono";
import { DatabaseSync } from "node:sqlite";
import { createSpanscape } from "../mod.ts";

const port = Number(Deno.env.get("PORT") ?? 8000);
const app = new Hono();

// The empty list admits only loopback host names. Add your own, and a token, before going public.
const spanscape = await createSpanscape({ allowHosts: [] });
app.route("/map", spanscape);

const database = new DatabaseSync(":memory:");
database.exec("CREATE TABLE books (title); INSERT INTO books VALUES ('Flatland'), ('Erewhon')");

// Deno traces `fetch` and `Deno.serve` by itself. A database call needs a span of our own.
app.get("/api/books", (c) => {
  const span = trace.getTracer("bookshop").startSpan("SELECT books", {
    kind: SpanKind.CLIENT,
    attributes: { "db.system.name": "sqlite", "db.namespace": "books" },
  });
  const books = database.prepare("SELECT title FROM books").all();
  span.end();
  return c.json(books);
});

app.get("/", async (c) => {
  const books: unknown[] = await (await fetch(`http://127.0.0.1:${port}/api/books`)).json();
  return c.html(`<p>${books.length} books in stock. <a href="map/">See the map</a>.</p>`);
});

const server = Deno.serve({ hostname: "127.0.0.1", port }, app.fetch);

Deno.addSignalListener("SIGINT", async () => {
  // Spanscape first: the server would wait for its open streams.
  await spanscape.close();
  await server.shutdown();
  Deno.exit();
});
