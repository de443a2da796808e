/** Sends one request with exactly these headers, which `fetch` would not allow. */
export async function rawRequest(url, method, path, headers = {}, body = "") {
  const { hostname, port, host } = new URL(url);
  using connection = await Deno.connect({ hostname, port: Number(port) });
  const length = method === "GET" ? {} : { "content-length": body.length };
  const lines = Object.entries({ host, ...length, ...headers })
    .map(([name, value]) => `${name}: ${value}\r\n`).join("");
  await connection.write(
    new TextEncoder().encode(`${method} ${path} HTTP/1.1\r\n${lines}\r\n${body}`),
  );
  const buffer = new Uint8Array(65_536);
  const reply = new TextDecoder().decode(buffer.subarray(0, await connection.read(buffer)));
  return { status: Number(reply.split(" ")[1]), text: reply };
}

export const UPGRADE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "c3BhbnNjYXBlLXRlc3QtMQ==",
};
