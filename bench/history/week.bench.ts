// Writes a simulated week (see simulated-week.ts), then times questions to it through the store's
// worker, as a server that has just started would ask them, and the start of the real command.
// Times are by the clock, with the file in the system's cache.
//
// For ingestion, that command and one with `--data :memory:` take turns under full load: OTLP
// protobuf with fresh trace ids, and a call on every edge in each round. The first turn warms up,
// and the share is the median of the other turns' ratios.
import type { Suite } from "../suite.ts";
import { measureWeek } from "./measure-week.ts";

export default {
  title: "History: a week of 1,000 services and 5,000 edges",
  run: (report) => measureWeek(report, 1000, 5000, true),
} satisfies Suite;
