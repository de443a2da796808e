// Places a whole graph at once: the coarsest level is laid out first, and each finer level starts
// from the one above.
import type { Settings } from "../options.ts";
import { Forces } from "../physics/forces.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";
import { bringToCommonScale, needsCommonScale } from "./common-scale.ts";
import { Draft } from "./draft.ts";

/** A draft needs no accuracy, so it turns to the tree sooner than a layout does. */
const MOST_EXACT_VERTICES = 100;
/** A twist that forms on a coarse level never comes out, so those up to this size get many tries. */
const MOST_TRIED_VERTICES = 150;
const MOST_TRIES = 5;
/** Small graphs get fewer tries, to keep their cost in proportion. */
const VERTICES_PER_TRY = 500;
const FEWEST_TRIES = 3;
const MOST_LIFTED_VERTICES = 1000;
const TINY_COMPONENT = 20;
const TINY_STEPS = 8;
const SMALL_STEPS = 30;
const LARGE_STEPS = 25;
/** For a coarsest level that still has edges, because the number of levels is limited. */
const UNAIDED_STEPS = 300;

function relax(draft: Draft, isCoarsest: boolean): void {
  const { vertexCount, edgeCount } = draft.level.graph;
  if (edgeCount === 0) return;
  if (isCoarsest) draft.relax(UNAIDED_STEPS);
  else if (vertexCount <= 3) draft.relax(TINY_STEPS);
  else if (vertexCount <= MOST_LIFTED_VERTICES) draft.relaxOffThePlane(SMALL_STEPS);
  else draft.relax(LARGE_STEPS);
}

/** Lays out `drafts`, which are finest first, several times over, and keeps the least energy. */
function keepBestTry(drafts: Draft[], tries: number): void {
  const { positions } = drafts[0].level;
  let best = { energy: Infinity, positions: positions.floats };
  for (let attempt = 0; attempt < tries; attempt++) {
    for (const draft of drafts.toReversed()) {
      draft.start();
      relax(draft, draft === drafts.at(-1));
    }
    const energy = drafts[0].energy();
    if (energy < best.energy) best = { energy, positions: positions.floats.slice() };
  }
  positions.floats.set(best.positions);
}

/** `levels` must be weighed as sums, and `finest` are the forces on the first. */
export function placeInBulk(
  levels: readonly Level[],
  finest: Forces,
  settings: Settings,
  random: Random,
  onLevel: (level: number) => void,
): void {
  const draftOf = (k: number): Draft => {
    const forces = k === 0 ? finest : new Forces(levels[k], settings, MOST_EXACT_VERTICES);
    if (k > 0) forces.mirror();
    return new Draft(levels.slice(k), forces, settings, random);
  };
  const { vertexCount } = levels[0].graph;
  let k = levels.findIndex(({ graph }) => graph.vertexCount <= MOST_TRIED_VERTICES);
  if (k === -1 || levels.length === 1) k = levels.length;
  else {
    onLevel(k);
    const drafts = levels.slice(k).map((_, above) => draftOf(k + above));
    const tries = Math.min(MOST_TRIES, FEWEST_TRIES + Math.floor(vertexCount / VERTICES_PER_TRY));
    keepBestTry(drafts, tries);
    for (const { forces } of drafts) if (forces !== finest) forces.release();
  }
  while (k-- > 0) {
    onLevel(k);
    const draft = draftOf(k);
    draft.start();
    if (k === 0) break;
    relax(draft, k + 1 === levels.length);
    draft.forces.release();
  }
  if (levels.length > 1 && settings.cohesion > 0 && needsCommonScale(finest)) {
    const draft = draftOf(0);
    // Tiny components take their shape only on this level, and can knot as they do.
    const areTiny = vertexCount < TINY_COMPONENT * finest.components.count;
    if (areTiny) draft.relaxOffThePlane(LARGE_STEPS);
    draft.relax(LARGE_STEPS);
    bringToCommonScale(finest, settings);
    draft.pack();
  }
}
