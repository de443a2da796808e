// As week.bench.ts, with ten times the edges. It needs about 5 GB in the temporary folder.
import type { Suite } from "../suite.ts";
import { measureWeek } from "./measure-week.ts";

export default {
  title: "History: a week of 1,000 services and 50,000 edges",
  long: true,
  run: (report) => measureWeek(report, 1000, 50_000, false),
} satisfies Suite;
