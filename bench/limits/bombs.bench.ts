// How soon a body that unpacks to gigabytes is refused. Each is posted five times to a real server
// with the default limits, and timed from the first byte sent to the end of the reply. The bodies
// are many packed pieces of zeros end to end, which both formats allow.
import { Buffer } from "node:buffer";
import { gzipSync, zstdCompressSync } from "node:zlib";
import { spawnServer } from "../../tests/support/server.ts";
import { figure, type Report, type Suite } from "../suite.ts";

const PIECE_BYTES = 128 * 2 ** 20;
const PIECES = 32;
const TRIES = 5;
const TARGET_MS = 1000;

const suite: Suite = {
  title: "Bodies that unpack to gigabytes",
  async run(report: Report): Promise<void> {
    await using server = await spawnServer();
    for (const [encoding, pack] of Object.entries({ gzip: gzipSync, zstd: zstdCompressSync })) {
      const body = Buffer.concat(Array(PIECES).fill(pack(Buffer.alloc(PIECE_BYTES))));
      const statuses = new Set<number>();
      let slowestMs = 0;
      for (let done = 0; done < TRIES; done++) {
        const startMs = performance.now();
        statuses.add(
          (await server.post("/v1/traces", body, { "content-encoding": encoding })).status,
        );
        slowestMs = Math.max(slowestMs, performance.now() - startMs);
      }
      report.row({
        measure: `${PIECES * PIECE_BYTES / 2 ** 30} GiB in ${encoding}, the slowest of ${TRIES}`,
        ours: `${[...statuses].join(" or ")} in ${figure(slowestMs)} ms`,
        target: "413 within 1 s",
        met: statuses.size === 1 && statuses.has(413) && slowestMs < TARGET_MS,
      });
    }
  },
};

export default suite;
