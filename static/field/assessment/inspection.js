// @ts-check
// What the screener saw of the building's state and its site.

import { setup } from "../state.js";
import { label, t } from "../words.js";
import { finding } from "./weighing.js";

/** @import { Evidence, Question, Reason } from "../types" */
/**
 * @typedef {object} Seen
 * @property {string} [condition]
 * @property {string} [soil]
 * @property {string[]} [referrals]
 * @property {string[]} [defects]
 * @property {boolean} [danger_now]
 * @property {string[]} [p154_modifiers]
 * @property {string} [plan_shape]
 * @property {string[]} [additions]
 * @property {boolean} [inside_seen]
 * @property {string} [not_entered]
 * @property {number} [jacketed_storeys]
 * @property {number} [concrete_walls]
 */

/** @type {(seen: Seen) => boolean} */
export const isDangerous = (seen) => Boolean(seen.danger_now) || seen.not_entered === "dangerous";

/** @type {(seen: Seen) => string[]} P-154's, as stated, and the one that follows from the plan's shape. */
export const allModifiers = ({ p154_modifiers: stated = [], plan_shape: shape = "rectangle" }) =>
  [...new Set(shape === "rectangle" ? stated : [...stated, "plan_irregularity"])];

/** @type {(question: Question) => boolean} */
const isReferredIfUnread = ({ name }) => name === "condition" || name === "referrals";

/** @type {(seen: Seen, unread: Question[]) => string[]} With those that follow from the condition. */
function referralsOf(seen, unread) {
  const found = new Set(seen.referrals);
  if (seen.condition === "poor") found.add("poor_condition");
  if (unread.some(isReferredIfUnread)) found.add("unclear");
  return Object.keys(setup().labels.referrals).filter((code) => found.has(code));
}

/** @type {(seen: Seen, unread: Question[]) => Generator<Reason>} */
function* findings(seen, unread) {
  const rules = setup().assessment;
  if (isDangerous(seen)) yield finding("present_danger");
  if (seen.jacketed_storeys || seen.concrete_walls) yield finding("strengthening_unsigned");
  for (const code of seen.defects ?? []) {
    if (rules.structural_defects.includes(code)) yield finding("structural_defect", { defect: label("defects", code) });
  }
  for (const code of seen.additions ?? []) {
    if (rules.grave_additions.includes(code)) yield finding("altered", { change: label("additions", code) });
  }
  if (seen.not_entered || seen.inside_seen === false) {
    yield finding("not_entered", { why: seen.not_entered ? label("not_entered", seen.not_entered) : "" });
  }
  if (seen.condition === "unknown") yield finding("condition_unknown");
  for (const code of referralsOf(seen, unread)) yield finding("referral", { referral: label("referrals", code) });
  if (rules.soft_soils.includes(seen.soil ?? "")) yield finding("soft_soil");
  for (const code of allModifiers(seen)) {
    if (rules.grave_modifiers.includes(code)) yield finding("stated_irregularity", { irregularity: label("p154_modifiers", code) });
  }
  for (const question of unread) {
    if (!question.harmless && !isReferredIfUnread(question)) yield finding("unreadable", { question: t(question.label) });
  }
}

/** @type {(values: Record<string, string>) => Evidence} What an import left in doubt. No question here asks it. */
export const importedDoubts = (values) => ({
  findings: ["not_understood", "server_review"]
    .filter((name) => values[name])
    .map((name) => finding(name, { content: values[name].replace(/\n/g, "; ") })),
});

/** @type {(seen: Seen, unread: Question[]) => Evidence} */
export function inspectionEvidence(seen, unread) {
  const answers = { condition: seen.condition, site_hazards: seen.referrals, soil: seen.soil };
  return {
    findings: [...findings(seen, unread)],
    unchecked: Object.entries(answers).filter(([, answer]) => !answer).map(([name]) => name),
  };
}
