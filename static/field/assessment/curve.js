// @ts-check
// A building's collapse curve and what it says, as fragility/collapse.py and assessment/chance.py do it.

import { setup } from "../state.js";
import { finding } from "./weighing.js";

/** @import { Answer, Chance, Curve, Reason } from "../types" */

const LEAST_PROBABILITY = 1e-12;

/** @type {(z: number) => number} The normal distribution, by its series: JavaScript has no erf. */
export function normalShareBelow(z) {
  if (Math.abs(z) > 7) return z > 0 ? 1 : 0;
  let sum = 0;
  for (let term = z, odd = 3; sum + term !== sum; odd += 2) {
    sum += term;
    term *= z * z / odd;
  }
  return 0.5 + sum * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
}

/** @type {(curve: Curve, pgaG: number) => number} */
export const chanceOn = ({ medianG }, pgaG) => (
  Math.max(normalShareBelow(Math.log(pgaG / medianG) / setup().assessment.calibration.dispersion), LEAST_PROBABILITY));

/** @type {(kind: string, capacityG: number, storeys: number) => Curve} `kind` is "frame", or a kind of masonry. */
export function curveFrom(kind, capacityG, storeys) {
  const { calibration, tall_from_storeys: tall } = setup().assessment;
  const countedG = Math.min(capacityG, calibration.most_capacity_g);
  const isTall = storeys >= (kind === "frame" ? tall.frame : tall.masonry);
  return { medianG: calibration[`reserve_${kind}`] * countedG * (isTall ? calibration.tall_factor : 1), capacityG: countedG };
}

/** @type {(structure: string, storeys: number) => Curve} */
export function classCurve(structure, storeys) {
  const mediansG = setup().assessment.class_medians_g[structure];
  return { medianG: mediansG[Math.min(storeys, mediansG.length) - 1], capacityG: null };
}

/** @type {(probability: number) => Answer} */
export function answerAt(probability) {
  if (probability >= 10 ** (-setup().assessment.limit_tenths / 10)) return "not_safe";
  return probability > 10 ** (-setup().cut_off_tenths / 10) ? "needs_engineer" : "safe";
}

/** @type {(curve: Curve, pgaG: number | null) => Reason[]} */
export function classFindings(curve, pgaG) {
  const answer = pgaG ? answerAt(chanceOn(curve, pgaG)) : "safe";
  return answer === "safe" ? [] : [finding(answer === "not_safe" ? "class_not_safe" : "class_under_cut_off")];
}

/** @type {(curve: Curve, pgaG: number | null, reasons: Reason[]) => Chance | null} */
export function chanceOf(curve, pgaG, reasons) {
  const { raised_by: raisedBy, least_when_not_safe: least } = setup().assessment;
  const probability = pgaG ? chanceOn(curve, pgaG) : 0;
  const raising = reasons.find(({ code }) => code in raisedBy);
  if (raising && probability < least) return { probability: least, source: raisedBy[raising.code] };
  return probability ? { probability, source: curve.capacityG === null ? "class" : "calculation" } : null;
}
