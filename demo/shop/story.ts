// What happens to the shop over two minutes, again and again.
import { BLUEPRINTS } from "./blueprint.ts";

export const STORY_SECONDS = 120;

type Period = readonly [fromSeconds: number, toSeconds: number];

/** Services that are not always there. */
const LIFETIMES: Record<string, Period> = {
  "coupons": [0, 25],
  "reviews": [10, 90],
  "fraud-check": [22, 105],
};

const BAD_RELEASE = {
  service: "payments",
  version: "2.4.0",
  deployed: [35, 85],
  failing: [40, 85],
} as const;

/** The start of the incident: begin here to see a failing service at once. */
export const INCIDENT_SECONDS: number = BAD_RELEASE.failing[0];

export interface Condition {
  version: string;
  failing: boolean;
}

/** The services that run at a moment of the story. */
export function castAt(seconds: number): Map<string, Condition> {
  const moment = seconds % STORY_SECONDS;
  const isWithin = ([from, to]: Period): boolean => from <= moment && moment < to;
  const cast = new Map<string, Condition>();
  for (const [name, { version }] of Object.entries(BLUEPRINTS)) {
    if (name in LIFETIMES && !isWithin(LIFETIMES[name])) continue;
    const isReleased = name === BAD_RELEASE.service && isWithin(BAD_RELEASE.deployed);
    cast.set(name, {
      version: isReleased ? BAD_RELEASE.version : version,
      failing: isReleased && isWithin(BAD_RELEASE.failing),
    });
  }
  return cast;
}
