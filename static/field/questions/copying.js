// @ts-check
// What one building may take from another. The declarations alone decide.

import { currentSurveys, myDrafts, setup } from "../state.js";
import { applies } from "./placing.js";

/** @import { Draft, Question } from "../types" */

/** @type {(values: Draft["values"]) => Draft["values"]} What belongs to a standard plan. */
export const repeatedAnswers = (values) => Object.fromEntries(setup().questions
  .filter((question) => question.repeats && values[question.name] && applies(question, values))
  .map(({ name }) => [name, values[name]]));

/** Without the date, which belongs to one visit. */
export const siteQuestions = () => setup().questions.filter(({ of_site: ofSite, kind }) => ofSite && kind !== "date");

/**
 * The latest answers that other buildings of its school gave about the site, where this one gives none.
 * @type {(draft: Draft) => [Question, string][]}
 */
export function siteAnswersOnOffer(draft) {
  // A second screener would be offered what the first said at the building next door.
  if (!draft.school || draft.basedOn.length || draft.isSecond) return [];
  const { id } = draft.school;
  const unsent = myDrafts().filter(({ school }) => school?.id === id).map(({ changedAt, values }) => ({ at: changedAt, values }));
  const sent = currentSurveys().filter((survey) => survey.school_id === id)
    .map((survey) => ({ at: survey.sentAt ?? Date.parse(survey.changed_at), values: survey.row }));
  const newestFirst = [...unsent, ...sent].sort((a, b) => b.at - a.at);
  return siteQuestions().flatMap((question) => {
    const answer = !draft.values[question.name] && newestFirst.find(({ values }) => values[question.name])?.values[question.name];
    const readable = question.kind !== "choice" || question.choices.includes(String(answer));
    return answer && readable ? [[question, String(answer)]] : [];
  });
}
