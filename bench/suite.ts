/** One line of a benchmark's table. */
export interface Row {
  measure: string;
  ours: string;
  /** The peer's name and figure from the same run, with the ratio. */
  peer?: string;
  target?: string;
  /** Whether the target holds, computed from the figures. Absent where there is no target. */
  met?: boolean;
}

export interface Report {
  row(row: Row): void;
  /** Says why a measure could not be taken, such as a peer that is not installed. */
  skip(measure: string, reason: string): void;
}

/** The default export of every `bench/AREA/NAME.bench.ts`. */
export interface Suite {
  title: string;
  /** Runs only when named on the command line. */
  long?: boolean;
  run(report: Report): void | Promise<void>;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.length >> 1;
  return sorted.length % 2 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}

/** Three significant digits, with thousands separators. */
export function figure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}
