// @ts-check
// What is wrong, what to do and the chance, in the words that the desk uses.

import { setup } from "../state.js";
import { label, t } from "../words.js";

/** @import { Assessment, Reason } from "../types" */

const LONGEST_ODDS = 100_000;

/**
 * The worst, unless it is a method's conclusion and a weakness explains it.
 * @type {(reasons: Reason[]) => Reason | undefined}
 */
export function leadingReason(reasons) {
  const { conclusions, weaknesses } = setup().assessment;
  return (conclusions.includes(reasons[0]?.code) && reasons.find(({ code }) => weaknesses.includes(code))) || reasons[0];
}

/** @type {(reasons?: Reason[]) => boolean} */
export const couldFallToday = (reasons = []) => reasons.some(({ code }) => setup().assessment.dangers.includes(code));

/** @type {(assessment: Pick<Assessment, "action" | "reasons" | "occupancy" | "works">) => string} As screening/register/next_steps.py. */
export function nextStep({ action, reasons, occupancy, works }) {
  const codes = reasons.map(({ code }) => code);
  const isUnsafe = action === "act_first";
  const isInDoubt = isUnsafe || action === "evaluate";
  const [step] = Object.entries({
    demolished: occupancy === "demolished",
    unsafe: codes.includes("tagged_unsafe"),
    under_works: isInDoubt && works === "under_works",
    vacated: isInDoubt && occupancy === "vacated",
    dangerous: couldFallToday(reasons),
    restricted: codes.includes("tagged_restricted"),
    funded: isUnsafe && works === "funded",
    unsigned: !isUnsafe && codes.includes("works_unsigned"),
    disputed: !isUnsafe && codes.includes("second_opinion"),
    not_seen: action === "evaluate" && codes.every((code) => setup().assessment.a_screener_settles.includes(code)),
  }).find(([, applies]) => applies) ?? [action];
  return label("next_step", step);
}

/** @type {(chance: number) => string} As round odds, from the three figures that the server keeps. */
export function chanceInWords(chance) {
  const probability = Number(chance.toPrecision(3));
  if (probability > 0.95) return t("almost certain");
  if (probability >= 0.55) return t("about %(tenths)s in 10", { tenths: Math.min(Math.round(10 * probability), 9) });
  if (probability * LONGEST_ODDS < 1) return t("under 1 in %(many)s", { many: LONGEST_ODDS.toLocaleString("en") });
  const oneIn = 1 / probability;
  const step = oneIn > 10 && oneIn < 50 ? 5 : 10 ** Math.floor(Math.log10(oneIn));
  return t("about 1 in %(many)s", { many: (step * Math.round(oneIn / step)).toLocaleString("en") });
}
