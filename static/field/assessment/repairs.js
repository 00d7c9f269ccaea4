// @ts-check
// What a builder can mend, as fragility/assessment/repairs.py lists it.

import { setup } from "../state.js";
import { label } from "../words.js";

/** @import { Reason } from "../types" */
/** @import { FallingWall } from "../masonry/types" */

/**
 * Wherever the shaking is known, the calculation of a parapet or gable decides in place of its tick.
 * @type {(seen: { defects?: string[], falling_hazards?: string[] }, falling: FallingWall[] | null) => Reason[]}
 */
export function repairsOf({ defects = [], falling_hazards: ticked = [] }, falling) {
  const calculated = setup().assessment.calculated_hazards;
  const hazards = ticked.filter((code) => !falling || !(code in calculated)).map((code) => calculated[code] ?? code);
  const found = [...defects, ...hazards, ...(falling ?? []).map(({ part }) => part)];
  return Object.keys(setup().labels.repair).filter((code) => found.includes(code)).map((code) => ({ code, text: label("repair", code) }));
}
