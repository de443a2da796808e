// Mutations that keep JSON well formed, and so reach what lies behind the syntax check.

/** Text that goes into the document as it stands, such as a number that no double holds. */
const raw = (text) => `<raw>${text}</raw>`;

const TEXTS = [
  ...["", " ", "0", "-1", "NaN", "Infinity", "1e400", "18446744073709551616", "true", "null"],
  ...["__proto__", "constructor", "toString", "\0", "\ud800", "a\nb", "世界", "<b>", "%zz", "/"],
  ...[
    "http://",
    "http://[::1",
    "//:0",
    "a:99999",
    "ot=th:",
    "ot=th:ffffffffffffff",
    "0".repeat(32),
  ],
  "x".repeat(70_000),
];

const NUMBERS = [0, -1, 0.5, 1e-320, 255, 2 ** 31, 2 ** 32, 2 ** 53, -(2 ** 63), 1e308];

const ODD_VALUES = [
  ...[null, true, false, [], {}, [null], [[]], { toString: 1, valueOf: 1 }, { length: 1e9 }],
  ...["1e999", "-1e999", "-0", "9".repeat(400)].map(raw),
  raw("[".repeat(20_000) + "]".repeat(20_000)),
];

/** Every place in the document, as the container and the key. */
function placesIn(holder, places = []) {
  for (const [key, value] of Object.entries(holder)) {
    places.push([holder, key]);
    if (typeof value === "object" && value !== null) placesIn(value, places);
  }
  return places;
}

function mutateOnce(root, chance) {
  const places = placesIn(root);
  if (places.length === 0) return;
  const [holder, key] = chance.pick(places);
  const valueAt = ([holder, key]) => structuredClone(holder[key]);
  const isArray = Array.isArray(holder);
  const set = (value) => holder[key] = structuredClone(value);
  chance.pick([
    () => set(chance.pick(typeof holder[key] === "number" ? NUMBERS : TEXTS)),
    () => set(chance.pick([...NUMBERS, ...NUMBERS.map(String)])),
    () => set(chance.pick(ODD_VALUES)),
    // The same field elsewhere: this is what makes ids collide and parents form cycles.
    () => set(valueAt(chance.pick(places.filter(([, other]) => other === key)))),
    () => {
      const alike = places.filter((place) => place[0][place[1]]?.length === holder[key]?.length);
      set(valueAt(chance.pick(alike)));
    },
    () => set(valueAt(chance.pick(places))),
    () => isArray ? holder.splice(key, 1) : delete holder[key],
    () => isArray ? holder.push(valueAt([holder, key])) : set([holder[key]]),
  ])();
}

/** Takes and gives one document, or one a line. */
export function mutateJson(bytes, chance) {
  const lines = new TextDecoder().decode(bytes).trim().split("\n");
  const documents = lines.map((line) => JSON.parse(line));
  do mutateOnce(documents, chance); while (chance.happens(0.5));
  const text = documents.map((document) => JSON.stringify(document)).join("\n");
  return new TextEncoder().encode(text.replace(/"<raw>(.*?)<\/raw>"/g, "$1"));
}
