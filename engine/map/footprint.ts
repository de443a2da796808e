// The room that a drawn node takes, in layout units of 100 CSS pixels, y down: a shape with its
// label centred below it.

export const NODE_RADIUS = 0.18;
/** From a node's centre down to the middle of its label. */
export const LABEL_DROP = 0.3;
export const LABEL_HALF_HEIGHT = 0.08;
/** Half the least vertical distance between two nodes, with room for a second line of text. */
export const HALF_HEIGHT = 0.42;
/** The shape of the screen that a map should fill. */
export const LANDSCAPE = 1.5;

const SIDE_AIR = 0.08;
const LONGEST_LABEL = 28;
const FULL_WIDTH = /[\u1100-\u115f\u2e80-\ud7af\uf900-\ufaff\uff00-\uff60\u{1f000}-\u{3ffff}]/u;
const BROAD = /[A-Zmw@%]/;

/** An estimate, on the generous side, for 13 px text cut at 28 characters. */
export function labelWidth(label: string): number {
  let width = 0;
  for (const character of Iterator.from(label).take(LONGEST_LABEL)) {
    width += FULL_WIDTH.test(character) ? 0.13 : BROAD.test(character) ? 0.1 : 0.07;
  }
  return width;
}

/** Half the width of a node with this label, with some air. */
export function halfWidthOf(label: string): number {
  return Math.max(NODE_RADIUS, labelWidth(label) / 2) + SIDE_AIR;
}
