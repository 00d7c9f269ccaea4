// @ts-check
// Finding a school with no network.

import { h, show } from "../js/dom.js";
import { button, field, input } from "./controls.js";
import { kmTo, locateButton } from "./map/whereabouts.js";
import { matcherFor, wordsOf } from "./name_matching.js";
import { questionNamed, readAnswer } from "./questions/reading.js";
import { currentSurveys, myDrafts, setup, state } from "./state.js";
import { districtName, t } from "./words.js";

/** @import { Draft, Position, School } from "./types" */
/**
 * @typedef {object} Registered
 * @property {string} [address]
 * @property {string} [zone]
 * @property {boolean} [assigned]
 * @property {Position | null} [position]
 * @property {number} [surveyed] How many of its buildings the server holds.
 * @property {number | null} [expected] How many it has.
 * @property {string | null} [dueOn] For one that is assigned, and not yet screened.
 * @property {string[]} [words]
 */
/** @typedef {School & Registered} Listed */

const MOST_SHOWN = 8;
/** @type {unknown} */
let indexed = null;
/** @type {Map<string, Listed>} */
let index = new Map();

function register() {
  if (indexed !== state.schools) {
    indexed = state.schools;
    index = new Map(state.schools.map(([id, name, censusNo, district, address, zone, assigned, position, surveyed, expected, dueOn]) => (
      [id, { id, name, censusNo, district, address, zone, assigned, position, surveyed, expected, dueOn }])));
  }
  return index;
}

/** @param {string | undefined} id */
export const schoolById = (id) => register().get(id ?? "");

/** @type {(draft: Draft) => Position | null} */
export function positionOf(draft) {
  const [north, east] = ["latitude", "longitude"].map((name) => readAnswer(draft, questionNamed(name)).answer);
  return north === undefined || east === undefined ? null : [north, east];
}

/** @returns {Map<string, Listed>} Those worked at, the latest first, and then those assigned. */
export function mySchools() {
  const unsent = myDrafts().flatMap(({ school, changedAt }) => (school?.name && school.district ? [{ at: changedAt, school }] : []));
  const sent = [...state.surveys.values()].filter(({ mine }) => mine).map((survey) => ({
    at: survey.sentAt ?? Date.parse(survey.changed_at),
    school: { id: survey.school_id, name: survey.school, censusNo: survey.census_no ?? "", district: survey.district_code },
  }));
  const worked = [...unsent, ...sent].sort((a, b) => b.at - a.at).map(({ school }) => schoolById(school.id) ?? { ...school });
  const mine = new Map([...worked, ...[...register().values()].filter(({ assigned }) => assigned)].map((school) => [school.id, school]));
  // Work on this device places a school that the server has not.
  /** @type {(id: string | undefined, position: Position | null) => void} */
  const place = (id, position) => {
    const school = mine.get(id ?? "");
    if (school) school.position ??= position;
  };
  for (const draft of myDrafts().filter((each) => each.state === "queued")) place(draft.school?.id, positionOf(draft));
  for (const { school_id: id, latitude, longitude } of currentSurveys()) place(id, latitude === null || longitude === null ? null : [latitude, longitude]);
  return mine;
}

export const allSchools = () => [...new Map([...mySchools(), ...register()]).values()];

/** @type {(school: Listed) => number} One with no position comes last. */
const remoteness = ({ position }) => kmTo(position) ?? Number.MAX_VALUE;

/** @type {(schools: Listed[]) => Listed[]} With no fix, the order stands. */
export const nearestFirst = (schools) => [...schools].sort((a, b) => remoteness(a) - remoteness(b));

/** @type {(most: number) => Listed[]} Of the whole area. */
export const nearestSchools = (most) => (state.here ? nearestFirst(allSchools().filter(({ position }) => position)).slice(0, most) : []);

/** @param {Listed} school */
export function howFar({ position }) {
  const km = kmTo(position);
  return km !== null && t("%(km)s km away", { km: km.toFixed(km < 10 ? 1 : 0) });
}

/** @param {Listed} school */
export const deadline = ({ dueOn }) => dueOn && `${t("Deadline")}: ${dueOn}`;

/** @type {(query: string) => Listed[]} With no words, the person's own schools and those nearby. */
export function findSchools(query) {
  const mine = mySchools();
  if (!query.trim()) return nearestFirst([...new Set([...mine.values(), ...nearestSchools(MOST_SHOWN)])]).slice(0, MOST_SHOWN);
  const misfitOf = matcherFor(query);
  const number = /^\d+$/.test(query.trim()) ? Number(query) : null;
  const found = [];
  for (const school of new Map([...mine, ...register()]).values()) {
    school.words ??= wordsOf(`${school.name} ${school.censusNo} ${school.address ?? ""}`);
    const misfit = school.censusNo && Number(school.censusNo) === number ? -1 : misfitOf(school.words);
    if (misfit < Infinity) found.push({ school, misfit, others: Number(!mine.has(school.id)) });
  }
  found.sort((a, b) => a.misfit - b.misfit || a.others - b.others || remoteness(a.school) - remoteness(b.school) || a.school.name.length - b.school.name.length);
  return found.slice(0, MOST_SHOWN).map(({ school }) => school);
}

/** @param {Listed} school */
export function describe(school) {
  const district = setup().districts.find(({ code }) => code === school.district);
  return [school.censusNo, school.address, district && districtName(district)].filter(Boolean).join(" · ");
}

/** @type {(school: Listed) => School} What a draft keeps of it. */
export const forDraft = ({ id, name, censusNo, district }) => ({ id, name, censusNo, district });

/** @type {(onChoose: (school: School) => void, progressAt?: (schoolId: string) => string) => HTMLElement} */
export function schoolSearch(onChoose, progressAt) {
  const results = h("div", { class: "choices" });
  /** @param {string} query */
  function list(query) {
    const found = findSchools(query);
    show(results,
      found.map((school) => button(
        [school.name, h("small", null, [howFar(school), describe(school), progressAt?.(school.id)].filter(Boolean).join(" · "))], () => onChoose(forDraft(school)))),
      query && !found.length && h("p", { class: "hint" }, t("No school in your area matches.")));
  }
  list("");
  const box = input("school-search", "", list, { type: "search" });
  return h("div", null, field(t("School name or census number"), box), results,
    !state.here && h("p", null, locateButton(t("Nearest first"), () => list(box.value))));
}
