// @ts-check
// A finished survey, to read. Changing it takes a tap of its own, so that a stray one cannot hold it back.

import { h } from "../js/dom.js";
import { standingAssessment } from "./assessment/standing.js";
import { storedAssessment } from "./assessment/stored.js";
import { button } from "./controls.js";
import { leave } from "./navigation.js";
import { assessmentCard } from "./result.js";
import { commentOn } from "./returns.js";
import { setup } from "./state.js";
import { MEASURE } from "./steps/measuring.js";
import { label, reworded, t } from "./words.js";

/** @import { Content, Draft, Survey } from "./types" */

/** The first three show in other ways. Signs of a desk are for a reviewer to raise. */
const NOT_REMARKED_ON = ["warnings", "danger", "second_opinion", "shared_photo", "shared_position", "too_quick"];

/** @type {(message: string | null) => string | undefined} The server names a question by its sheet column. */
export const inPlainWords = (message) => message?.replace(/(^|[.!?] )([a-z0-9_]+): /g, (whole, before, name) =>
  (name in setup().labels.column ? `${before}${label("column", name)}: ` : whole));

/** @param {Survey} survey */
export const whyWithdrawn = ({ merged_into: kept, review }) => (kept ? t("It was merged into another record.") : review?.comment ?? "");

/** @type {(survey: Survey, doubt: string) => string} Beside "Sent", "Photos missing" would read as a failed upload. */
function doubtInWords({ photos, stored_photos: arrived }, doubt) {
  if (doubt !== "missing_photos") return label("doubt", doubt);
  return photos.every(({ sha256 }) => arrived.includes(sha256)) ? t("Not every corner was photographed") : t("A photo has not arrived yet.");
}

/** @type {(survey: Survey) => string[]} */
export const remarksOn = (survey) => (survey.status === "withdrawn" ? [whyWithdrawn(survey)] : [
  survey.review?.comment,
  ...survey.doubts.filter((doubt) => !NOT_REMARKED_ON.includes(doubt)).map((doubt) => doubtInWords(survey, doubt)),
  ...survey.warnings.map((warning) => inPlainWords(reworded(survey, warning))),
]).filter(Boolean);

/** @param {Survey} survey */
export const byColleague = ({ author }) => author && author.id !== setup().person.id && t("By %(name)s", author);

/** @param {Survey} survey */
export const versionsLink = ({ id, versions = [] }) => versions.length > 1
  && h("a", { class: "button primary", href: `#versions/${id}` }, t("Choose a version"));

/** @param {Survey} survey A withdrawn survey says nothing of its building. */
export const countedAssessment = (survey) => survey.status !== "withdrawn" && storedAssessment(survey);

/** @type {(id: string, school: string | undefined, onChange: () => void, ...content: Content[]) => Content} */
const page = (id, school, onChange, ...content) => [
  h("h1", null, id, h("small", null, school)),
  content,
  h("p", { class: "actions" },
    button(t("Close"), () => leave(), { id: "home", class: "primary" }),
    button(t("Change this survey"), onChange, { id: "change" })),
];

/** @type {(draft: Draft, onChange: () => void) => Content} */
export function waitingSummary(draft, onChange) {
  const [assessed, comment] = [standingAssessment(draft), commentOn(draft)];
  return page(draft.values.building_id, draft.school?.name, onChange,
    h("p", { class: "notice" }, h("b", null, t("Waiting to be sent")), h("br"), t("If you change it, you must finish it again.")),
    comment && h("p", { class: "notice warning" }, `${t("Returned")}: ${comment}`),
    assessed && assessmentCard(assessed));
}

/** @type {(survey: Survey, onChange: (step?: string) => void) => Content} */
export function sentSummary(survey, onChange) {
  const stored = countedAssessment(survey);
  return page(survey.building_id, survey.school, () => onChange(),
    h("div", { class: survey.status === "returned" ? "notice warning" : "notice" },
      h("b", null, `${t("Sent")} · ${label("status", survey.status)}`),
      [byColleague(survey), ...remarksOn(survey)].map((words) => words && h("div", null, words)), versionsLink(survey)),
    stored && assessmentCard(stored, survey.result.calculation_due
      && h("p", { class: "hint" }, t("It has yet to be calculated as it now stands, so the answer may get worse."))),
    stored && survey.to_measure && h("p", null, button(t("Enter measurements"), () => onChange(MEASURE), { id: "measure", class: "primary" })));
}
