import { HALF_HEIGHT, LANDSCAPE } from "../../footprint.ts";
import type { Sheet } from "../sheet.ts";

const ROW = 2.2 * HALF_HEIGHT;
const COLUMN = 1.7;

/**
 * For a sheet whose one unplaced node is a leaf: copies with a gap opened beside that leaf's
 * neighbour. Only the smaller side of the gap shifts, so most of the map stays where it is.
 */
export function* openings(sheet: Sheet): Generator<Sheet> {
  const [leaf, ...others] = sheet.indices().filter((node) => !sheet.isPlaced(node));
  if (leaf === undefined || others.length > 0 || sheet.incident[leaf].length !== 1) return;
  const [host] = sheet.neighbours(leaf);
  const [flowX, flowY] = sheet.flow ?? [1, 0];
  const ahead = sheet.source[sheet.incident[leaf][0]] === host ? 1 : -1;
  const { width, height } = sheet.bounds();
  const isTooBroad = (width < LANDSCAPE * height) === (Math.abs(flowX) > Math.abs(flowY));
  for (const breadth of [1, 2]) {
    const row = (side: number): Gap => [-side * flowY, side * flowX, breadth * ROW];
    const column: Gap = [ahead * flowX, ahead * flowY, breadth * COLUMN];
    const gaps = isTooBroad ? [column, row(1), row(-1)] : [row(1), row(-1), column];
    for (const gap of gaps) yield open(sheet, host, gap);
  }
}

/** The direction from the host to the gap, and the gap's width. */
type Gap = [x: number, y: number, width: number];

function open(sheet: Sheet, host: number, [towardsX, towardsY, width]: Gap): Sheet {
  const opened = sheet.copy();
  const { x, y } = sheet;
  const isBeyond = (node: number): boolean =>
    (x[node] - x[host]) * towardsX + (y[node] - y[host]) * towardsY > 0.1;
  const movesBeyond = 2 * sheet.indices().filter(isBeyond).length < sheet.size - 1;
  for (const node of sheet.indices()) {
    if (isBeyond(node) !== movesBeyond || sheet.nodes[node].fixed) continue;
    opened.x[node] += (movesBeyond ? width : -width) * towardsX;
    opened.y[node] += (movesBeyond ? width : -width) * towardsY;
  }
  return opened;
}
