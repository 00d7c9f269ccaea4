// @ts-check
// Showing an assessment, and the scores that are its evidence.

import { badge, h } from "../js/dom.js";
import { chanceInWords, leadingReason, nextStep } from "./assessment/in_words.js";
import { card, folded } from "./controls.js";
import { setup } from "./state.js";
import { label, t, tenths } from "./words.js";

/** @import { Action, Assessed, Assessment, Content, P154Result } from "./types" */

/** @type {(action: Action) => string} The name of its colours and icon. */
export const styleOf = (action) => setup().assessment.styles[action];

/** @param {Assessment} assessment */
const actionBadge = ({ action, reasons }) =>
  badge(styleOf(action), ["engineer_safe", "plan_safe"].includes(reasons[0]?.code) ? label("sentence", "signed_safe") : label("action", action));

/** @param {string[]} codes */
const notChecked = (codes) => codes.length > 0
  && t("Not checked: %(questions)s.", { questions: codes.map((code) => label("unchecked", code)).join(", ") });

/** @param {Assessment} assessment */
const whatIsWrong = ({ reasons }) => leadingReason(reasons)?.text;

/** @type {(assessment: Assessment) => Content} For a list: the badge, what is wrong and what to do. */
export const briefAssessment = (assessment) => h("div", { class: "brief" }, actionBadge(assessment),
  h("p", null, whatIsWrong(assessment) ?? (notChecked(assessment.unchecked) || label("sentence", "nothing_found"))),
  h("small", null, nextStep(assessment)));

/** @type {(assessment: Assessment, ...more: Content[]) => HTMLElement} */
export function assessmentCard(assessment, ...more) {
  const { action, reasons, repairs, unchecked, chance } = assessment;
  // An engineer's "safe" replaces the reasons, and leaves the repairs.
  const [main, ...others] = new Set([whatIsWrong(assessment) ?? label("sentence", "nothing_found"), ...[...reasons, ...repairs].map(({ text }) => text)]);
  return h("section", { class: `card verdict-card ${styleOf(action)}`, "aria-label": t("Assessment") },
    h("div", null,
      h("p", { class: "badges" }, actionBadge(assessment)),
      h("p", { class: "lead" }, main),
      h("p", { class: "next-step" }, h("b", null, `${t("Next step")}: `), nextStep(assessment)),
      others.length > 0 && h("ul", null, others.map((text) => h("li", null, text))),
      unchecked.length > 0 && h("p", { class: "caution" }, notChecked(unchecked)),
      more),
    chance && h("p", { class: "big-score" },
      h("b", { id: "chance" }, chanceInWords(chance.probability)),
      t("Chance of collapse in a strong, rare earthquake"),
      h("small", null, label("chance_from", chance.source)),
      chance.provisional && h("small", null, t("The calculation is provisional"))));
}

/** @param {Content[]} cards */
export const engineersDetail = (...cards) => folded("evidence", t("Detail for engineers"), cards);

/** @type {(words: string, value: number | null, totalId?: string) => HTMLElement} */
const line = (words, value, totalId) =>
  h("li", { class: totalId && "total" }, h("span", null, words), h("b", { id: totalId }, tenths(value)));

/** @param {Assessed} assessed */
export const zoneWarning = ({ table, zoneSource }) => table.zoneChangesVerdict && ["presumed", "unknown"].includes(zoneSource)
  && h("p", { class: "caution" }, t("The zone is assumed, and another zone would change the verdict. Confirm the zone."));

/** @param {Assessed} assessed */
export function tableCard({ table, zoneSource }) {
  return table.tenths !== null && card(t("Evidence: the school table"),
    h("p", null, `${t("A higher score is better.")} ${table.summary}`),
    h("ul", { class: "sums", id: "table-sum" },
      line(`${t("Basic score")}: ${t("Type %(typology)s in zone %(zone)s", table)}`, table.basic),
      table.terms.map((term) => line(term.reason, term.tenths)),
      line(t("Score"), table.tenths, "live-score")),
    table.notes.map((note) => h("p", { class: "notice" }, note)),
    h("p", { class: "hint" }, `${t("Seismic zone")}: ${table.zone} (${label("zone_source", zoneSource)})`));
}

/** @param {P154Result} p154 */
export function p154Card(p154) {
  return card(t("FEMA P-154, Level 1"), !p154.type ? h("p", null, t("The building type is unknown")) : [
    h("p", null, `${t("A higher score is better.")} ${t("This score alone never makes a building safe.")}`),
    h("ul", { class: "sums" },
      line(`${t("Basic score")}: ${label("fema_type", p154.type)} (${p154.type})`, p154.basic),
      p154.terms.map((term) => line(label("p154_modifiers", term.kind), term.tenths)),
      line(t("Score"), p154.tenths, "p154-score")),
    p154.typeAssumed && h("p", { class: "hint" }, t("The building type is assumed from the structure")),
  ]);
}
