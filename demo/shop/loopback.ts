// HTTP between the parts of the shop. Nothing here leaves the machine.

export const LOOPBACK = "127.0.0.1";

export type Listener = Deno.HttpServer<Deno.NetAddr>;

export function listen(handle: (request: Request) => Response | Promise<Response>): Listener {
  return Deno.serve({ hostname: LOOPBACK, port: 0, onListen() {} }, handle);
}

/** Sends a request such as `GET /products/7`, and returns its status: 503 if nobody answers. */
export async function send(
  port: number,
  request: string,
  headers: Record<string, string> = {},
): Promise<number> {
  const [method, path] = request.split(" ");
  try {
    const response = await fetch(`http://${LOOPBACK}:${port}${path}`, { method, headers });
    await response.body?.cancel();
    return response.status;
  } catch {
    return 503;
  }
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
