// @ts-check
// From evidence to one answer, as fragility/assessment/weighing.py does it.
// A browser test holds this folder to the server's answers and words.

import { setup } from "../state.js";
import { t } from "../words.js";

/** @import { Assessment, Evidence, Reason } from "../types" */

/** @type {(code: string, values?: Record<string, string | number>) => Reason} */
export const finding = (code, values) => ({ code, text: t(setup().labels.reason[code], values).trim() });

/**
 * The worst of all the evidence. A good result from one method clears nothing from another.
 * @param {Evidence[]} evidence
 * @returns {Pick<Assessment, "action" | "reasons" | "unchecked">}
 */
export function weigh(...evidence) {
  const { actions } = setup().assessment;
  const order = Object.keys(actions);
  const found = evidence.flatMap((each) => each.findings);
  const reasons = found.filter(({ code, text }, place) => place === found.findIndex((each) => each.code === code && each.text === text));
  if (evidence.some((each) => each.awaited)) {
    if (!reasons.length) reasons.push(finding("awaiting_calculation"));
  } else if (!evidence.some((each) => each.covers)) {
    reasons.push(finding("not_covered", { why: evidence.find((each) => each.whyNotCovered)?.whyNotCovered ?? "" }));
  }
  reasons.sort((a, b) => order.indexOf(a.code) - order.indexOf(b.code));
  return {
    // A reason that is newer than these rules comes first, and counts as the worst.
    action: reasons.length ? actions[reasons[0].code] ?? "act_first" : "maintain",
    reasons,
    unchecked: evidence.flatMap((each) => each.unchecked ?? []),
  };
}
