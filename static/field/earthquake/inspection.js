// @ts-check
// An inspection after an earthquake. It is a draft like any other, so it is kept and sent as surveys are.

import { badge } from "../../js/dom.js";
import { finding } from "../assessment/weighing.js";
import { idKey } from "../building_ids.js";
import { blankDraft, listed, today } from "../draft.js";
import { SEEN, questionNamed, readAnswer } from "../questions/reading.js";
import { myUnsent, setup } from "../state.js";
import { label } from "../words.js";
import { schoolToInspect } from "./schools.js";

/** @import { BuildingToInspect, Draft, Reason, School, Tag } from "../types" */

export const CONDITIONS = ["collapse", "leaning", "structural_damage", "falling_hazards", "ground_movement"].map((name) => SEEN + name);
/** @type {Record<Tag, string>} The worst first. */
export const STYLE_OF_TAG = { unsafe: "not_safe", restricted: "needs_engineer", inspected: "safe" };
const [UNSAFE_FROM_GRADE, RESTRICTED_FROM_GRADE] = [4, 3];

/** @type {(tags: (string | null | undefined | false)[]) => Tag | undefined} */
export const worstTag = (tags) => /** @type {Tag[]} */ (Object.keys(STYLE_OF_TAG)).find((tag) => tags.includes(tag));

/** @param {Tag} tag */
export const tagBadge = (tag) => badge(STYLE_OF_TAG[tag], label("seen_tag", tag));

/** @param {Draft["values"]} values */
const gradeIn = ({ seen_damage_grade: grade }) => (grade ? Number(grade.slice(1)) : undefined);

/**
 * As fragility/assessment/tags.py, to which a browser test holds it. Half an inspection can only give a warning.
 * @param {Pick<Draft, "values">} draft
 */
export function tagOf({ values }) {
  const [seen, grade] = [CONDITIONS.map((name) => values[name]), gradeIn(values) ?? 0];
  const isUnsafe = values.seen_collapse === "moderate" || grade >= UNSAFE_FROM_GRADE
    || CONDITIONS.some((name) => values[name] === "severe" && name !== "seen_falling_hazards");
  const isRestricted = seen.some((extent) => extent && extent !== "none") || grade >= RESTRICTED_FROM_GRADE;
  const chosen = values.seen_tag !== "inspected" && values.seen_tag;
  return worstTag([isUnsafe && "unsafe", isRestricted && "restricted", chosen, seen.every(Boolean) && "inspected"]);
}

/** @type {(earthquake: string, school: School, building?: Partial<BuildingToInspect>) => Draft} */
export function draftOfInspection(earthquake, { id, name, censusNo, district }, building) {
  const values = { building_id: building?.code ?? "", building_name: building?.name ?? "", seen_inspected_on: today() };
  return { ...blankDraft(), inspection: { earthquake, building: building?.id ?? null }, school: { id, name, censusNo, district }, values };
}

/** @param {string | undefined} schoolId */
export const unsentInspectionsAt = (schoolId) => myUnsent().filter(({ inspection, school }) => inspection && school?.id === schoolId);

/** @type {(schoolId: string | undefined, id: string | null | undefined, code?: string) => BuildingToInspect | undefined} As the server would find it. */
export function buildingAt(schoolId, id, code) {
  const [buildings, key] = [schoolToInspect(schoolId)?.buildings ?? [], idKey(code)];
  return buildings.find((each) => each.id === id) ?? buildings.find((each) => idKey(each.code) === key) ?? buildings.find((each) => each.inspectedAs?.includes(key));
}

/** @type {(draft: Draft) => BuildingToInspect | undefined} */
export const buildingOf = ({ school, inspection, values }) => buildingAt(school?.id, inspection?.building, values.building_id);

/** @type {(schoolId: string | undefined, id: string | null | undefined, code?: string) => Draft[]} */
export function unsentInspectionsOf(schoolId, id, code) {
  const building = buildingAt(schoolId, id, code);
  return unsentInspectionsAt(schoolId).filter((each) => (building && buildingOf(each) === building) || (code && idKey(each.values.building_id) === idKey(code)));
}

/** @type {(schoolId: string | undefined, id: string, code?: string) => Reason[]} The copy of a survey may be older than its tag. */
export function tagFindings(schoolId, id, code) {
  const building = buildingAt(schoolId, id, code);
  const unsent = unsentInspectionsOf(schoolId, id, code).map((each) => [tagOf(each), each.values.seen_inspected_on]);
  return [[building?.tag, building?.taggedOn], ...unsent]
    .filter(([tag]) => tag && tag !== "inspected").map(([tag, date]) => finding(`tagged_${tag}`, { date: date || today() }));
}

/** @param {Draft} draft The questions that are unanswered but needed, or that cannot be read. */
export const stillNeeded = (draft) => [questionNamed("building_id"), ...setup().damage_questions].filter((question) => {
  const { answer, problem } = readAnswer(draft, question);
  return problem || (answer === undefined && ["building_id", ...CONDITIONS].includes(question.name));
});

/** @param {Draft} draft An inspection never changes, so one that was refused and mended goes under an ID of its own. */
export function inspectionRequest(draft) {
  const { inspection, values, revisionId: id } = draft;
  const answers = setup().damage_questions.map((question) => [question.name.slice(SEEN.length), readAnswer(draft, question).answer]);
  const body = {
    ...Object.fromEntries(answers),
    building: inspection?.building ?? values.building_id,
    school: draft.school?.id,
    damage_grade: gradeIn(values),
    keep_clear: listed(values.seen_keep_clear),
    photos: draft.photos.map(({ sha256 }) => sha256),
    author_id: draft.authorId,
  };
  return { url: `/api/v1/earthquakes/${inspection?.earthquake}/inspections/${id}/`, id, body };
}
