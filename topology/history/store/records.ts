import { ByteReader } from "../../figures/bytes.ts";
import { Counts, skipTally } from "../../figures/tally.ts";

const reader = new ByteReader();

/** The start of a strand's linked list of records, and the sum of their counts. */
class Head extends Counts {
  link = -1;
}

/** Stored records, indexed by strand and left encoded until they are asked for. */
export class Records {
  readonly #blobs: Uint8Array[] = [];
  readonly #seconds: number[] = [];
  readonly #heads = new Map<number, Head>();
  /** Blob, offset and next link of each record. */
  #links = new Int32Array(3 * 256);
  #length = 0;

  /** Counts from this second on are summed while indexing, when they are at hand anyway. */
  constructor(private readonly countedFrom: number = -Infinity) {}

  add(second: number, blob: Uint8Array): void {
    const index = this.#blobs.push(blob) - 1;
    this.#seconds.push(second);
    for (reader.open(blob); reader.at < blob.length;) {
      const strand = reader.whole();
      let head = this.#heads.get(strand);
      if (!head) this.#heads.set(strand, head = new Head());
      if (this.#length === this.#links.length) {
        const grown = new Int32Array(4 * this.#length);
        grown.set(this.#links);
        this.#links = grown;
      }
      this.#links[this.#length] = index;
      this.#links[this.#length + 1] = reader.at;
      this.#links[this.#length + 2] = head.link;
      head.link = this.#length;
      this.#length += 3;
      if (second >= this.countedFrom) head.read(reader);
      else skipTally(reader);
    }
  }

  get strands(): Iterable<number> {
    return this.#heads.keys();
  }

  addCounts(sum: Counts, strand: number): void {
    const head = this.#heads.get(strand);
    if (!head) return;
    sum.calls += head.calls;
    sum.errors += head.errors;
    sum.observed += head.observed;
  }

  /** Adds a strand's records from one second up to, but without, another. */
  addTo(sum: Counts, strand: number, from: number = -Infinity, to: number = Infinity): void {
    const links = this.#links;
    for (let link = this.#heads.get(strand)?.link ?? -1; link >= 0; link = links[link + 2]) {
      const second = this.#seconds[links[link]];
      if (second < from || second >= to) continue;
      sum.read(reader.open(this.#blobs[links[link]], links[link + 1]));
    }
  }
}
