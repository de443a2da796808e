/** Which fields of a row hold an edge's two ends. */
export interface Columns {
  source: number;
  target: number;
}

export interface Header extends Columns {
  /** False for words such as "client" and "server", which may as well name two vertices. */
  certain: boolean;
}

const CERTAIN = [
  /^(?:source|src|from|caller|origin)$/,
  /^(?:target|tgt|dst|dest|destination|to|callee)$/,
];
const LIKELY = [
  /^(?:client|parent|start|tail|u|upstream|(?:node|vertex|id)[1a])$/,
  /^(?:server|child|end|head|v|downstream|(?:node|vertex|id)[2b])$/,
];

/** Reads a row as a header, if it names a source and a target column in any order. */
export function recognizeHeader(fields: readonly string[]): Header | undefined {
  const words = fields.map((field) =>
    field.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "").replace(
      /(?<=.)(?:node|vertex|service)?(?:id|name)?$/,
      "",
    )
  );
  for (const patterns of [CERTAIN, LIKELY]) {
    const [source, target] = patterns.map((pattern) => words.findIndex((w) => pattern.test(w)));
    if (source >= 0 && target >= 0) return { source, target, certain: patterns === CERTAIN };
  }
  return undefined;
}
