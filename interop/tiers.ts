import { HOST, type Ports, type Server, startCollector } from "./processes.ts";

const CONNECTORS = 2;

export interface Tiers extends AsyncDisposable {
  balancer: Server & Ports;
  connectors: Server[];
  /** How many requests each connector has sent. */
  reports: number[];
}

/** One balancer and two connectors, as deploy/collector/ configures them. */
export async function startTiers(spanscapeUrl: string, token: string = "none"): Promise<Tiers> {
  await using stack = new AsyncDisposableStack();
  const reports: number[] = Array(CONNECTORS).fill(0);
  // Passes every request on unchanged. It is here to show that each connector had a share.
  const counter = Deno.serve({ hostname: HOST, port: 0, onListen: () => {} }, async (request) => {
    const [, index, path] = /^\/(\d+)(.*)/.exec(new URL(request.url).pathname)!;
    reports[Number(index)]++;
    const { method, headers } = request;
    return await fetch(spanscapeUrl + path, { method, headers, body: await request.bytes() });
  });
  stack.use(counter);

  const connectors = [];
  for (let index = 0; index < CONNECTORS; index++) {
    connectors.push(stack.use(
      await startCollector("deploy/collector/connector.yaml", {
        SPANSCAPE_ENDPOINT: `http://${HOST}:${counter.addr.port}/${index}`,
        SPANSCAPE_TOKEN: token,
      }),
    ));
  }
  const addresses = connectors.map(({ grpcPort }) => `${HOST}:${grpcPort}`);
  const balancer = stack.use(
    await startCollector("deploy/collector/balancer.yaml", {
      CONNECTORS: JSON.stringify(addresses),
    }),
  );
  const running = stack.move();
  return { balancer, connectors, reports, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
