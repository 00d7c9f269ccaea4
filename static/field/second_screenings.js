// @ts-check
// Buildings to screen a second time. The device holds nothing of their first surveys.

import { blankDraft } from "./draft.js";
import { everyPage } from "./server.js";
import { myDrafts, state } from "./state.js";
import { saveSynced } from "./store.js";

/** @import { Assignment, Draft, School } from "./types" */

const MOST_SENT_KEPT = 20;

export const sentAgain = () => state.toScreenAgain.filter(({ sentAt }) => sentAt);

/** Those of which there is no draft yet. */
export const notBegun = () => state.toScreenAgain.filter(({ id, sentAt }) => !sentAt && !myDrafts().some(({ surveyId }) => surveyId === id));

/** @param {string} surveyId */
export const isHidden = (surveyId) => state.toScreenAgain.some(({ building, sentAt }) => building === surveyId && !sentAt);

export async function refreshAssignments() {
  /** @type {Assignment[]} */
  const open = (await everyPage("/api/v1/second-screenings/?mine=true")).results;
  const all = [...open, ...sentAgain().slice(0, MOST_SENT_KEPT)];
  if (JSON.stringify(all) === JSON.stringify(state.toScreenAgain)) return;
  state.toScreenAgain = all;
  // A copy may have come before its building was drawn.
  for (const { building } of open) state.surveys.delete(building);
  await Promise.all([saveSynced("surveys"), saveSynced("toScreenAgain")]);
}

/** @type {(draft: Draft, receipt: Assignment) => Promise<boolean>} A correction comes back under an ID of its own. */
export function noteSentAgain(draft, receipt) {
  const others = state.toScreenAgain.filter(({ id }) => id !== draft.surveyId);
  state.toScreenAgain = [{ ...receipt, id: draft.surveyId, sentAt: draft.changedAt }, ...others];
  return saveSynced("toScreenAgain");
}

/** @type {(assignment: Assignment) => School} */
export const schoolOf = ({ school_id: id, school: name, census_no: censusNo, district_code: district }) => ({ id, name, censusNo: censusNo ?? "", district });

/** @type {(assignment: Assignment) => Draft} It is blank, since a typical building or the last one would lead the screener. */
export function draftOfAssignment(assignment) {
  const draft = blankDraft();
  const values = { ...draft.values, building_id: assignment.building_id, building_name: assignment.building_name };
  return { ...draft, surveyId: assignment.id, isSecond: true, school: schoolOf(assignment), countKnown: true, values };
}

/** @type {(assignment: Assignment) => Draft} For a roster and its map. The screener records a position of their own. */
export function whereToFind(assignment) {
  const draft = draftOfAssignment(assignment);
  Object.assign(draft.values, { latitude: String(assignment.latitude ?? ""), longitude: String(assignment.longitude ?? "") });
  return draft;
}
