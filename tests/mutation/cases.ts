import { Chance } from "../../demo/chance.ts";
import { mutateBytes } from "./bytes.ts";

/** The input of one case. It depends on nothing but the target, the seed and the index. */
export function inputOf({ samples, mutate }, seed, index) {
  const chance = new Chance(Math.imul(seed, 0x2545f491) ^ Math.imul(index + 1, 0x632be5ab));
  const sample = chance.pick(samples);
  const shaped = mutate && chance.happens(0.75) ? mutate(sample, chance) : undefined;
  if (shaped && chance.happens(0.9)) return shaped;
  return mutateBytes(shaped ?? sample, chance, chance.pick(samples));
}
