export interface Corner {
  x: number;
  y: number;
}

/** Andrew's monotone chain. Clockwise on the screen, where y runs down. */
export function convexHull(points: Corner[]): Corner[] {
  points.sort((a, b) => a.x - b.x || a.y - b.y);
  const chain = (sorted: readonly Corner[]): Corner[] => {
    const kept: Corner[] = [];
    for (const point of sorted) {
      while (kept.length > 1 && turn(kept[kept.length - 2], kept[kept.length - 1], point) <= 1e-6) {
        kept.pop();
      }
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return points.length < 2 ? points : [...chain(points), ...chain(points.toReversed())];
}

function turn(a: Corner, b: Corner, c: Corner): number {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/** The line that runs `padding` outside a hull, round at its corners, as x and y in turn. */
export function padHull(hull: readonly Corner[], padding: number): number[] {
  const outline: number[] = [];
  hull.forEach((corner, at) => {
    const before = hull.at(at - 1)!, after = hull[(at + 1) % hull.length];
    const from = Math.atan2(before.x - corner.x, corner.y - before.y);
    const to = Math.atan2(corner.x - after.x, after.y - corner.y);
    const isLone = before.x === corner.x && before.y === corner.y;
    const sweep = isLone ? 2 * Math.PI : (to - from + 2 * Math.PI) % (2 * Math.PI);
    const steps = Math.max(1, Math.ceil(sweep * Math.sqrt(padding)));
    for (let step = 0; step <= steps; step++) {
      const angle = from + sweep * step / steps;
      outline.push(corner.x + padding * Math.cos(angle), corner.y + padding * Math.sin(angle));
    }
  });
  return outline;
}
