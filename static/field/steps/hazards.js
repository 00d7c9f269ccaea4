// @ts-check
// The building's condition, and hazards. They come before the result, because they can change it.

import { h } from "../../js/dom.js";
import { button, card, redraw, tick } from "../controls.js";
import { edit } from "../editing.js";
import { siteAnswersOnOffer } from "../questions/copying.js";
import { questionField, questionFields } from "../questions/fields.js";
import { questionsOn } from "../questions/placing.js";
import { NONE_SEEN } from "../questions/reading.js";
import { unansweredHazards } from "../readiness.js";
import { label, t } from "../words.js";
import { defectPhotos } from "./photo_prompts.js";

/** @import { Draft } from "../types" */

/** @type {(draft: Draft, answers: string[][]) => void} */
function answerAll(draft, answers) {
  edit(draft, () => Object.assign(draft.values, Object.fromEntries(answers)));
  redraw();
}

/** @param {Draft} draft */
function knownSite(draft) {
  const offered = siteAnswersOnOffer(draft);
  const accept = () => answerAll(draft, offered.map(([{ name }, answer]) => [name, answer]));
  return offered.length > 0 && card(t("What is known of this school's site"),
    h("ul", null, offered.map(([question, answer]) => h("li", null, `${t(question.label)}: ${label(question.name, answer)}`))),
    button(t("The same here"), accept, { id: "same-site", class: "primary" }),
    h("p", { class: "hint" }, t("If it differs here, give your own answer.")));
}

/** @param {Draft} draft */
function theRest(draft) {
  const open = unansweredHazards(draft);
  const hazards = open.filter(({ name }) => name !== "inside_seen");
  const inside = hazards.length < open.length ? [["inside_seen", "yes"]] : [];
  const noneSeen = () => answerAll(draft, [...inside, ...hazards.map(({ name, checklist }) => [name, checklist ? NONE_SEEN : "no"])]);
  const words = inside.length ? t("I looked inside and out, and saw none of these") : t("I looked, and saw none of these");
  const skip = (/** @type {boolean} */ on) => edit(draft, () => (draft.hazardsSkipped = on));
  return open.length > 0 && card(t("Not answered yet"),
    h("p", { class: "hint" }, (hazards.length ? hazards : open).map((question) => t(question.label)).join(" · ")),
    h("p", null, button(hazards.length ? words : t("I saw the inside"), noneSeen, { id: "none-seen" })),
    tick("hazards-skipped", t("I could not check these."), draft.hazardsSkipped, skip));
}

/** @param {Draft} draft */
export const hazardsStep = (draft) => [
  card(null, questionField(draft, "danger_now")),
  knownSite(draft),
  card(null, questionFields(draft, questionsOn(draft, "hazards", ["danger_now"]), { defects: { below: defectPhotos(draft) } })),
  theRest(draft),
];
