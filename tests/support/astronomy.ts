// The 465 export requests of the Astronomy Shop recording, in the shared data folder.
import { zstdDecompressSync } from "node:zlib";
import { LENGTH, WireReader } from "../../ingest/protobuf/wire-reader.ts";
import { sharedPath } from "./shared-data.ts";

const FILE = "telemetry/otlp-proto/astronomy.zst";

export interface Pairs {
  spans: number;
  services: string[];
  pairs: { source: string; target: string; calls: number; messaging?: true }[];
}

/** The bodies, as OTLP protobuf. Each call returns copies of its own. */
export function astronomyRequests(): Uint8Array<ArrayBuffer>[] {
  const file = zstdDecompressSync(Deno.readFileSync(sharedPath(FILE)));
  const requests = [];
  for (let at = 0; at < file.length;) {
    const end = at + 4 + file.readUInt32BE(at);
    requests.push(new Uint8Array(file.subarray(at + 4, end)));
    at = end;
  }
  return requests;
}

/** What the requests must give. */
export function astronomyPairs(): Pairs {
  return JSON.parse(Deno.readTextFileSync(sharedPath(`${FILE}.pairs.json`)));
}

/** Returns a function that gives the requests new trace ids in place, and keeps traces whole. */
export function traceIdRefresher(requests: Uint8Array[]): () => void {
  const places = requests.map((bytes) => {
    const reader = new WireReader(bytes);
    // The trace id of each span, and of each link.
    const offsets = [[1, 2, 2, 1], [1, 2, 2, 13, 1]].flatMap((path) => {
      reader.position = 0;
      return [...offsetsOf(reader, bytes.length, path)];
    });
    return { view: reader.view, offsets };
  });
  return () => {
    const masks = crypto.getRandomValues(new Int32Array(4));
    for (const { view, offsets } of places) {
      for (const at of offsets) {
        for (let word = 0; word < 4; word++) {
          view.setInt32(at + word * 4, view.getInt32(at + word * 4) ^ masks[word]);
        }
      }
    }
  };
}

function* offsetsOf(
  reader: WireReader,
  end: number,
  [field, ...rest]: number[],
): Generator<number> {
  while (reader.position < end) {
    const tag = reader.varint(end);
    if (tag !== field * 8 + LENGTH) {
      reader.skip(tag, end);
      continue;
    }
    const stop = reader.fieldEnd(end);
    if (rest.length > 0) yield* offsetsOf(reader, stop, rest);
    else if (stop - reader.position === 16) yield reader.position;
    reader.position = stop;
  }
}
