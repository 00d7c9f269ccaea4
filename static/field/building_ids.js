// @ts-check
// An ID for a building that has none. It comes from the survey's random UUID, so tablets need not confer.

import { withCount } from "./visit/count.js";

/** @import { Draft, School } from "./types" */

// Without the letters that are mistaken for digits.
const LETTERS = "0123456789ABCDEFGHJKMNPQRTUVWXYZ";
const LENGTH = 6;

/** As `id_key` on the server: IDs that differ only in case or separators are one. */
export const idKey = (id = "") => id.normalize("NFKC").toLowerCase().split(/[\s/\\_.\-–—]+/).filter(Boolean).join("/");

/** @param {Draft} draft */
export function offeredId({ surveyId, school }) {
  const random = parseInt(surveyId.slice(-8), 16);
  const code = Array.from({ length: LENGTH }, (_, place) => LETTERS[(random >>> (5 * place)) % LETTERS.length]).join("");
  return school?.censusNo ? `${school.censusNo}-${code}` : code;
}

/** @type {(draft: Draft, school: School | null) => Draft} An ID that someone typed is kept. */
export function placeAt(draft, school) {
  const typed = draft.values.building_id && (draft.basedOn.length || draft.values.building_id !== offeredId(draft));
  draft.school = school;
  if (!typed) draft.values.building_id = school ? offeredId(draft) : "";
  return withCount(draft);
}
