// @ts-check
// What the server found. A tablet cannot calculate a frame, and an edit must not shake off a calculation.

import { SIDES, draftFromSurvey, wallsOn } from "../draft.js";
import { tagFindings } from "../earthquake/inspection.js";
import { setup, state } from "../state.js";
import { reworded } from "../words.js";
import { weigh } from "./weighing.js";

/** @import { Action, Assessment, Calculated, Draft, Reason, Survey } from "../types" */

const OF_AN_ENGINEER = ["engineer_not_safe", "finding_lapsed", "works_unsigned", "tagged_unsafe", "tagged_restricted"];
const OF_AN_EARLIER_RELEASE = ["cannot_stand", "capacity_exceeded", "calculation_not_safe"];
const WITH_A_CAPACITY = ["converged", "capacity_exceeded", "unstable"];
/** @type {Record<string, Action>} For a survey that an earlier release kept. */
const ACTION_OF_ANSWER = { not_safe: "act_first", needs_engineer: "evaluate", safe: "maintain" };

/** @type {(survey: Survey, reasons: Reason[]) => Reason[]} */
const inMyLanguage = (survey, reasons) => reasons.map(({ code, text }) => ({ code, text: reworded(survey, text) }));

/** @type {(survey: Survey) => Reason[]} An engineer's "safe" may lapse, and what it overruled then counts again. */
const unsignedReasons = (survey) => inMyLanguage(survey, survey.assessment === "safe" ? survey.result.follow_up?.screening_reasons ?? [] : survey.assessment_reasons);

/** @type {(survey: Survey) => Assessment | null} With any tag that this device knows, and the survey does not. */
export function storedAssessment(survey) {
  if (!survey.assessment) return null;
  const { collapse_probability: probability, collapse_probability_from: source } = survey;
  const tags = tagFindings(survey.school_id, survey.id, survey.building_id).filter(({ code }) => !survey.assessment_reasons.some((each) => each.code === code));
  return {
    action: survey.action ?? ACTION_OF_ANSWER[survey.assessment],
    repairs: inMyLanguage(survey, survey.repairs ?? []),
    reasons: inMyLanguage(survey, survey.assessment_reasons),
    ...tags.length > 0 && weigh({ findings: [...tags, ...unsignedReasons(survey).filter(({ code }) => code !== "plan_safe")], covers: true }),
    unchecked: survey.unchecked,
    occupancy: survey.occupancy,
    works: survey.works,
    chance: probability !== null && source ? { probability, source } : null,
  };
}

/** @type {(draft: Draft) => string} Equal for drafts that would be calculated alike. */
function basisOf(draft) {
  const { beside_the_calculation: beside } = setup().assessment;
  const values = Object.entries(draft.values).filter(([name, value]) => value && !beside.includes(name));
  return JSON.stringify([draft.school?.id, values.sort(), SIDES.map((side) => wallsOn(draft, side))]);
}

/** @type {(draft: Draft) => Survey | undefined} The device's copy is the newer, but signing out clears it. */
export const surveyBehind = (draft) => state.surveys.get(draft.surveyId) ?? draft.opened;

/** @type {(draft: Draft) => Calculated | null} Of a frame. */
export function storedCalculation(draft) {
  const survey = surveyBehind(draft);
  if (!survey?.result.calculation_status || !survey.result.collapse_median_g) return null;
  const { calculation_status: status, capacity_pga_g: capacityG = null, collapse_median_g: medianG, pga_g: pgaG = null } = survey.result;
  return {
    curve: capacityG === null ? null : { medianG, capacityG },
    pgaG,
    failed: !WITH_A_CAPACITY.includes(status),
    outOfDate: survey.result.calculation_out_of_date || basisOf(draft) !== basisOf(draftFromSurvey(survey)),
  };
}

/** @type {(draft: Draft) => Reason[]} Those that only the server can clear. */
export function storedFindings(draft) {
  const survey = surveyBehind(draft);
  const tags = tagFindings(draft.school?.id, draft.surveyId, draft.values.building_id);
  if (!survey?.assessment) return tags;
  const second = survey.result.follow_up?.second_opinion;
  const kept = [...OF_AN_ENGINEER, "second_opinion", ...second?.dangerous ? ["present_danger"] : [], ...survey.action ? [] : OF_AN_EARLIER_RELEASE];
  return [...tags, ...unsignedReasons(survey).filter(({ code }) => kept.includes(code) || !(code in setup().assessment.actions))];
}
