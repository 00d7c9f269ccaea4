// @ts-check
// An engineer's measuring visit: one page, with just the questions that could change the answer.

import { h, update } from "../../js/dom.js";
import { assessDraft } from "../assessment/assess.js";
import { storedAssessment, surveyBehind } from "../assessment/stored.js";
import { card, folded, grid, pairs } from "../controls.js";
import { questionField } from "../questions/fields.js";
import { applies, isMeasurement } from "../questions/placing.js";
import { questionNamed } from "../questions/reading.js";
import { assessmentCard, briefAssessment } from "../result.js";
import { setup } from "../state.js";
import { t } from "../words.js";
import { gableField, roofField } from "./gable.js";
import { awaitingApproval, checklist } from "./score.js";

/** @import { Draft } from "../types" */

export const MEASURE = "measure";

/** @param {Draft} draft */
export function measuringForm(draft) {
  const survey = surveyBehind(draft);
  const before = survey && storedAssessment(survey);
  // As when it was opened, so that news from the server takes away no box that has been filled in.
  const asked = ((draft.opened ?? survey)?.to_measure ?? []).filter((name) => questionNamed(name) && name !== "danger_now");
  const others = setup().questions
    .filter((each) => !asked.includes(each.name) && each.section !== "place" && isMeasurement(each) && applies(each, draft.values))
    .map(({ name }) => name).filter((name) => !["storeys", "column_rows"].includes(name));
  const { neededBox, recheck } = checklist(draft);
  const answer = h("div", { id: "measured", "aria-live": "polite" });
  function afterTyping() {
    const result = draft.edits > 0 && assessDraft(draft);
    recheck();
    update(answer, result && assessmentCard(result, awaitingApproval(draft, result),
      h("p", { class: "hint" }, t("The server assesses it again once it is sent, and a calculation may change the answer."))));
  }
  /** @type {Record<string, typeof roofField>} */
  const drawnOtherwise = { roof: roofField, gable_height_m: gableField };
  const fieldFor = (/** @type {string} */ name) => drawnOtherwise[name]?.(draft, afterTyping) ?? questionField(draft, name, { afterTyping, asMenu: true });
  const hasPicture = (/** @type {string} */ name) => Boolean(questionNamed(name).picture);
  const fields = (/** @type {string[]} */ names) => [grid(names.filter((name) => !hasPicture(name)).map(fieldFor)), pairs(names.filter(hasPicture).map(fieldFor))];
  afterTyping();
  return [
    card(t("The answer so far"), before && briefAssessment(before), h("div", { class: "below" }, questionField(draft, "danger_now"))),
    h("div", { id: "to-measure" }, card(t("What to measure"), asked.length
      ? [h("p", { class: "hint" }, t("These are assumed now, and could change the answer. Leave blank any that you cannot measure.")), fields(asked)]
      : h("p", null, t("Nothing that is left to measure is likely to change the answer.")))),
    folded("other-measurements", t("Other measurements"), fields(others)),
    card(null, questionField(draft, "comments"),
      h("a", { class: "button", id: "whole-form", href: `#edit/${draft.key}/place` }, t("Use the whole form"))),
    neededBox,
    answer,
  ];
}
