/** The `count` items of highest positive score, best first, in one pass and without a full sort. */
export function top<T>(items: Iterable<T>, count: number, scoreOf: (item: T) => number): T[] {
  const best: T[] = [];
  const scores: number[] = [];
  for (const item of items) {
    const score = scoreOf(item);
    if (!(score > (scores[count - 1] ?? 0))) continue;
    let at = scores.length;
    while (at > 0 && scores[at - 1] < score) at--;
    best.splice(at, 0, item);
    scores.splice(at, 0, score);
    if (best.length > count) best.length = scores.length = count;
  }
  return best;
}
