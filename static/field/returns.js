// @ts-check
// A reviewer's comment on a survey that has an unsent change. Sending the change would clear it unread.

import { assessDraft } from "./assessment/assess.js";
import { storedAssessment, surveyBehind } from "./assessment/stored.js";
import { edit, store } from "./editing.js";
import { myDrafts, state } from "./state.js";

/** @import { Assessment, Draft } from "./types" */

/** @param {Draft} draft */
export function commentOn(draft) {
  const survey = state.surveys.get(draft.surveyId);
  return (survey?.status === "returned" && survey.review?.comment) || draft.returnedWith;
}

/** @param {string} surveyId */
export function noteReturn(surveyId) {
  // A draft that is itself the returned version clears nothing.
  const changes = myDrafts().filter((draft) => draft.surveyId === surveyId && draft.revisionId !== state.surveys.get(surveyId)?.revision_id);
  for (const draft of changes.filter((each) => commentOn(each) !== each.returnedWith)) {
    store(Object.assign(draft, { returnedWith: commentOn(draft), commentUnread: true }));
  }
}

/** @param {Draft} draft For the form to show. */
export function readComment(draft) {
  Object.assign(draft, { returnedWith: commentOn(draft), commentUnread: false });
  return draft.returnedWith;
}

/** @type {(assessment: Assessment | null | undefined) => number} */
const alarmOf = (assessment) => Number(assessment?.action === "act_first") + Number(Boolean(assessment?.reasons.some(({ code }) => code === "present_danger")));

/** @param {Draft} draft Word that a building is not safe, or dangerous now, waits for nothing. */
export function bringsWorseNews(draft) {
  const survey = surveyBehind(draft);
  return alarmOf(assessDraft(draft)) > alarmOf(survey && storedAssessment(survey));
}

/** @param {Draft} draft It stays on the device until it is finished again. */
export const holdBack = (draft) => edit(draft, () => {});
