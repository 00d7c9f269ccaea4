// @ts-check
// How many buildings a school has. It travels with each survey of that school.

import { draftFromSurvey } from "../draft.js";
import { amend, finish } from "../editing.js";
import { questionNamed, readAnswer } from "../questions/reading.js";
import { schoolById } from "../schools.js";
import { myDrafts, state } from "../state.js";
import { t } from "../words.js";

/** @import { Draft, Survey } from "../types" */

export const COUNT = "school_buildings";
/** In localStorage, a count that no finished survey carries yet. */
const UNSENT = "quakescreen-buildings:";
/** Assumed. A doubled digit gives more than this. */
const MOST_UNQUESTIONED = 10;

/** @type {(text: string) => { answer?: number, problem?: string }} */
export const readCount = (text) => readAnswer({ values: { [COUNT]: text } }, questionNamed(COUNT));

/** @type {(schoolId: string) => Draft[]} The newest first. Nobody changes work that they send for another, and a second screening carries no count. */
const unsentAt = (schoolId) => myDrafts().filter(({ school, authorId, isSecond }) => school?.id === schoolId && !authorId && !isSecond)
  .sort((a, b) => b.changedAt - a.changedAt);

/** @type {(schoolId: string) => Survey[]} The last heard of first. */
const sentFrom = (schoolId) => [...state.surveys.values()].filter(({ school_id: at }) => at === schoolId)
  .sort((a, b) => (b.seenAt ?? 0) - (a.seenAt ?? 0));

/** @type {(schoolId: string) => number} Any survey can raise it, and only a reviewer can lower it. Zero if nobody has counted. */
export const ministrysCount = (schoolId) => sentFrom(schoolId)[0]?.buildings_expected ?? schoolById(schoolId)?.expected ?? 0;

/** @type {(schoolId: string, count: number) => string | false} It is asked twice, because only a reviewer can take it back. */
export const doubtAbout = (schoolId, count) => count > Math.max(MOST_UNQUESTIONED, 2 * ministrysCount(schoolId))
  && t("Does this school really have %(count)s buildings?", { count });

/** @type {(draft: Draft) => string | false} For a count that was typed in the form, until the screener stands by it. */
export function countDoubt({ school, values, opened, countKnown, vouchedCount }) {
  const typed = values[COUNT];
  if (!school || !typed || countKnown || typed === vouchedCount || typed === String(opened?.row[COUNT])) return false;
  return doubtAbout(school.id, readCount(typed).answer ?? 0);
}

/** @type {(schoolId: string) => number} */
export function countAt(schoolId) {
  // The count in a survey that was only reopened is old news.
  const fresh = unsentAt(schoolId).filter(({ values, opened }) => values[COUNT] !== String(opened?.row[COUNT]));
  const own = [...fresh.filter((draft) => !countDoubt(draft)).map(({ values }) => values[COUNT]), localStorage.getItem(UNSENT + schoolId)];
  return Math.max(ministrysCount(schoolId), own.map((text) => readCount(text ?? "").answer).find(Boolean) ?? 0);
}

/** @type {(draft: Draft) => Draft} The form asks for it only if nobody has given it. */
export function withCount(draft) {
  delete draft.values[COUNT];
  const count = draft.school && countAt(draft.school.id);
  draft.countKnown = Boolean(count);
  if (count) draft.values[COUNT] = String(count);
  return draft;
}

/** @param {Draft} finished */
export function countIsCarriedBy({ school, values }) {
  if (values[COUNT]) localStorage.removeItem(UNSENT + school?.id);
}

/** @type {(schoolId: string, count: number) => void} Zero takes it back. */
export function stateCount(schoolId, count) {
  const text = String(count || "");
  for (const draft of unsentAt(schoolId)) {
    draft.vouchedCount = text;
    if ((draft.values[COUNT] ?? "") !== text) amend(draft, () => (draft.values[COUNT] = text));
  }
  localStorage.setItem(UNSENT + schoolId, text);
  unsentAt(schoolId).filter((draft) => draft.state === "queued").forEach(countIsCarriedBy);
}

/** @type {(schoolId: string) => boolean} No survey, sent or not, tells the ministry of it. */
export const countIsStranded = (schoolId) => !unsentAt(schoolId).length && countAt(schoolId) > ministrysCount(schoolId);

/** @type {(schoolId: string) => Survey | undefined} One from this device that can be sent again with no review undone. */
export const carrierAt = (schoolId) => sentFrom(schoolId)
  .find((survey) => survey.sentAt && survey.status === "submitted" && survey.open_revision_ids.length === 1);

/** @param {Survey} carrier */
export function sendCountWith(carrier) {
  const draft = withCount(draftFromSurvey(carrier));
  countIsCarriedBy(draft);
  return finish(draft);
}
