// Graphs for the demonstrations, as lists of edges between numbered vertices.

export type Edge = readonly [source: string, target: string];

export function edge(source: number, target: number): Edge {
  return [String(source), String(target)];
}

/** A lattice of any dimension. Its first `wrapped` axes close into rings. */
export function lattice(sides: readonly number[], wrapped = 0): Edge[] {
  const edges: Edge[] = [];
  const count = sides.reduce((product, side) => product * side);
  for (let vertex = 0; vertex < count; vertex++) {
    let stride = 1;
    sides.forEach((side, axis) => {
      const place = Math.floor(vertex / stride) % side;
      if (place > 0) edges.push(edge(vertex - stride, vertex));
      if (place === side - 1 && axis < wrapped) edges.push(edge(vertex, vertex - place * stride));
      stride *= side;
    });
  }
  return edges;
}

/** A square grid with a square hole in its middle. */
export function frame(side: number): Edge[] {
  const isMiddle = (place: number): boolean => place >= side / 4 && place < 3 * side / 4;
  const isHole = (id: string): boolean => isMiddle(+id % side) && isMiddle(Math.floor(+id / side));
  return lattice([side, side]).filter((ends) => !ends.some(isHole));
}

export function sierpinski(depth: number): Edge[] {
  const edges: Edge[] = [];
  let count = 3;
  const divide = (a: number, b: number, c: number, remaining: number): void => {
    if (remaining === 0) return void edges.push(edge(a, b), edge(b, c), edge(c, a));
    const [ab, bc, ca] = [count++, count++, count++];
    divide(a, ab, ca, remaining - 1);
    divide(ab, b, bc, remaining - 1);
    divide(ca, bc, c, remaining - 1);
  };
  divide(0, 1, 2, depth);
  return edges;
}
