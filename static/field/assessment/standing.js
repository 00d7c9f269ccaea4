// @ts-check
// The answer that stands for a building with unsent work. A change must not hide what was known before it.

import { readAnswers } from "../questions/reading.js";
import { setup } from "../state.js";
import { assessDraft } from "./assess.js";
import { couldFallToday } from "./in_words.js";
import { isDangerous } from "./inspection.js";
import { storedAssessment, surveyBehind } from "./stored.js";
import { finding, weigh } from "./weighing.js";

/** @import { Assessment, Draft } from "../types" */

/** @type {(assessment: Assessment | null) => number} The most urgent is the lowest. An unfinished one comes before the safe, so that it is not overlooked. */
export const rankOf = (assessment) => (couldFallToday(assessment?.reasons)
  ? -1 : Object.keys(setup().labels.action).indexOf(assessment?.action ?? "evaluate"));

/** @type {(assessments: (Assessment | null | undefined | false)[]) => Assessment | null} A tie goes to the first. */
const worstOf = (assessments) => assessments.flatMap((each) => (each ? [each] : [])).sort((a, b) => rankOf(a) - rankOf(b))[0] ?? null;

/** @type {(draft: Draft) => Assessment | null} Once a survey is approved, an edit can only make it look worse. */
export function heldUntilApproval(draft) {
  const survey = surveyBehind(draft);
  return survey?.was_approved ? storedAssessment(survey) : null;
}

/** @type {(draft: Draft) => Assessment | null} Null for a first survey that is unfinished: half a survey could read as safe. */
export function standingAssessment(draft) {
  const [own, survey] = [assessDraft(draft), surveyBehind(draft)];
  if (draft.state === "queued") return worstOf([own, heldUntilApproval(draft)]);
  if (draft.state === "refused") return worstOf([own, survey && storedAssessment(survey)]);
  const earlier = worstOf([survey && storedAssessment(survey), draft.asFinished && assessDraft({ ...draft, ...draft.asFinished })]);
  if (isDangerous(readAnswers(draft).answers)) {
    return own ?? { ...weigh({ findings: [finding("present_danger")], covers: true }), repairs: [], chance: null };
  }
  return own || earlier?.action !== "maintain" ? earlier && worstOf([earlier, own]) : null;
}
