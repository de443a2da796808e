// Finds clusters in a map that has no namespaces, by the Louvain method with a cap on their size.
import type { Part, Sheet } from "../sheet.ts";

interface Cluster {
  members: number[];
  /** The summed degree of its members. */
  degree: number;
  /** Edges to each other cluster, by its index. */
  links: Map<number, number>;
}

const MOST_MEMBERS = 60;
const MOST_ROUNDS = 8;
const LEAST_INNER_SHARE = 0.6;
const LEAST_MEAN_SIZE = 8;

/** One part for each cluster, or nothing where the graph does not fall into clusters. */
export function communities(sheet: Sheet): Part[] | undefined {
  let clusters: Cluster[] = sheet.indices().map((node) => ({
    members: [node],
    degree: sheet.incident[node].length,
    links: new Map(sheet.neighbours(node).map((other) => [other, 1])),
  }));
  for (let count = Infinity; clusters.length < count;) {
    count = clusters.length;
    clusters = merge(clusters, chooseHomes(clusters, 2 * sheet.edges.length));
  }
  const clusterOf = new Int32Array(sheet.size);
  clusters.forEach(({ members }, index) => members.forEach((node) => clusterOf[node] = index));
  const inner = sheet.edges.filter(({ source, target }) => clusterOf[source] === clusterOf[target]);
  const isClustered = clusters.length > 1 && clusters.length * LEAST_MEAN_SIZE <= sheet.size &&
    inner.length >= LEAST_INNER_SHARE * sheet.edges.length;
  return isClustered ? sheet.split((node) => clusterOf[node]) : undefined;
}

/** Moves each cluster in with the neighbours that raise modularity most, until none gains. */
function chooseHomes(clusters: Cluster[], totalDegree: number): number[] {
  const home = [...clusters.keys()];
  const degrees = clusters.map(({ degree }) => degree);
  const sizes = clusters.map(({ members }) => members.length);
  for (let round = 0, moved = true; round < MOST_ROUNDS && moved; round++) {
    moved = false;
    clusters.forEach(({ members, degree, links }, index) => {
      const pulls = new Map<number, number>();
      for (const [other, edges] of links) add(pulls, home[other], edges);
      let best = home[index];
      degrees[best] -= degree;
      sizes[best] -= members.length;
      const gain = (host: number): number =>
        (pulls.get(host) ?? 0) - degree * degrees[host] / totalDegree;
      for (const host of pulls.keys()) {
        // A leaf has nowhere else to go.
        const fits = degree === 1 || sizes[host] + members.length <= MOST_MEMBERS;
        if (fits && gain(host) > gain(best)) best = host;
      }
      moved ||= best !== home[index];
      home[index] = best;
      degrees[best] += degree;
      sizes[best] += members.length;
    });
  }
  return home;
}

function merge(clusters: Cluster[], home: number[]): Cluster[] {
  const indices = new Map([...new Set(home)].map((host, index) => [host, index]));
  const merged = [...indices].map((): Cluster => ({ members: [], degree: 0, links: new Map() }));
  clusters.forEach(({ members, degree, links }, index) => {
    const into = merged[indices.get(home[index])!];
    for (const node of members) into.members.push(node);
    into.degree += degree;
    for (const [other, edges] of links) {
      if (home[other] !== home[index]) add(into.links, indices.get(home[other])!, edges);
    }
  });
  return merged;
}

function add(counts: Map<number, number>, key: number, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}
