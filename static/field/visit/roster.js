// @ts-check
// A school's buildings as this device knows them: its own unsent work, and what the server has.

import { rankOf, standingAssessment } from "../assessment/standing.js";
import { storedAssessment } from "../assessment/stored.js";
import { draftFromSurvey } from "../draft.js";
import { commentOn } from "../returns.js";
import { schoolById } from "../schools.js";
import { notBegun, whereToFind } from "../second_screenings.js";
import { currentSurveys, myDrafts } from "../state.js";
import { label, t } from "../words.js";
import { countAt } from "./count.js";

/** @import { Assessment, Draft, Survey } from "../types" */
/**
 * @typedef {object} Entry
 * @property {Draft} draft
 * @property {string} href
 * @property {string} standing
 * @property {string | null | undefined | false} comment That of a reviewer who returned it.
 * @property {Assessment | null} assessment
 */

/** @type {(schoolId: string) => { unsent: Draft[], sent: Survey[] }} */
function workAt(schoolId) {
  const drafts = myDrafts();
  return {
    unsent: drafts.filter(({ school }) => school?.id === schoolId),
    sent: currentSurveys().filter(({ id, school_id: at }) => at === schoolId && !drafts.some(({ surveyId }) => surveyId === id)),
  };
}

/** @type {(draft: Draft) => Assessment | null} A second screening cannot reassure, since the first survey may be worse. */
function answerOf(draft) {
  const assessment = standingAssessment(draft);
  return draft.isSecond && assessment?.action !== "act_first" ? null : assessment;
}

/** @type {(schoolId: string) => Entry[]} */
export function rosterOf(schoolId) {
  const { unsent, sent } = workAt(schoolId);
  const standings = { draft: t("Draft"), queued: t("Waiting to be sent"), refused: t("Needs your attention") };
  return [
    ...notBegun().filter(({ school_id: at }) => at === schoolId).map((each) => (
      { draft: whereToFind(each), href: `#again/${each.id}`, standing: t("To screen a second time"), comment: null, assessment: null })),
    ...unsent.map((draft) => (
      { draft, href: `#edit/${draft.key}`, standing: standings[draft.state], comment: commentOn(draft), assessment: answerOf(draft) })),
    ...sent.map((survey) => ({
      draft: draftFromSurvey(survey),
      href: `#open/${survey.id}`,
      standing: label("status", survey.status),
      comment: survey.status === "returned" && survey.review?.comment,
      assessment: storedAssessment(survey),
    })).sort((a, b) => rankOf(a.assessment) - rankOf(b.assessment)),
  ];
}

/** @type {(schoolId: string) => string} A building that was not entered is recorded, but not done. */
export function progressAt(schoolId) {
  const { unsent, sent } = workAt(schoolId);
  const recorded = [
    ...sent.filter(({ status }) => status !== "returned").map(({ row }) => row),
    ...unsent.filter((draft) => draft.state === "queued").map(({ values }) => values),
  ];
  const notEntered = recorded.filter((answers) => answers.not_entered || answers.inside_seen === "no").length;
  const [done, stated] = [recorded.length - notEntered, countAt(schoolId)];
  // Until the school is opened with a network, only the number of its surveys is known.
  const [unseen, count] = [!unsent.length && !sent.length, schoolById(schoolId)?.surveyed];
  if (unseen && count) return t("Buildings recorded: %(count)s", { count });
  if (unseen && !stated) return t("Not started");
  const progress = stated
    ? t("%(done)s of %(total)s done", { done, total: Math.max(stated, sent.length + unsent.length) })
    : t("Buildings done: %(done)s", { done });
  return notEntered ? `${progress} · ${t("Not entered: %(count)s", { count: notEntered })}` : progress;
}
