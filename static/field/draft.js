// A draft: one survey as it is being filled in. docs/architecture.md describes the format.

import { repeatedAnswers } from "./questions/copying.js";
import { questionNamed, readAnswer } from "./questions/reading.js";
import { state } from "./state.js";

export const DRAFT_FORMAT = 1;
/** @type {import("./types").Side[]} */
export const SIDES = ["front", "rear"];
const DOUBLE_BRICK_FROM_MM = 170;
/** With its walls, these need no tape. */
export const SEEN_OF_A_PLAN = [
  "structure", "storeys", "column_rows", "masonry", "plan_shape", "bays", "roof", "gable_height_m", "wall_top", "end_wall_count", "cross_wall_count", "middle_wall",
];

export const copyOf = (data) => JSON.parse(JSON.stringify(data));

export function uuid() {
  // crypto.randomUUID exists only over HTTPS.
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return hex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");

const dayFormats = {};

/** The day at the school, whatever time zone the tablet is set to. */
export function today() {
  // Making a format is slow, and every assessment reads the survey's date.
  const format = dayFormats[state.setup.time_zone] ??= new Intl.DateTimeFormat("en", {
    timeZone: state.setup.time_zone, year: "numeric", month: "2-digit", day: "2-digit",
  });
  const parts = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

/** Fills in what an older app did not store, and keeps whatever it does not know. */
export function upgraded(stored) {
  return {
    state: "draft", edits: 0, school: null, values: {}, walls: { front: [], rear: [] }, wallsChecked: true,
    overrides: {}, photos: [], sketch: [], basedOn: [], revisionId: null, problem: null,
    ...stored,
    format: Math.max(stored.format ?? 0, DRAFT_FORMAT),
  };
}

export function blankDraft() {
  return upgraded({
    key: uuid(),
    surveyId: uuid(),
    owner: state.setup.person,
    openedAt: Date.now(),
    changedAt: Date.now(),
    values: { surveyed_on: today(), structure: "rc_frame" },
  });
}

/** Walls that were filled in for the screener count only once they say that they have looked. */
function prefilled(values, walls, school = null) {
  const draft = blankDraft();
  return { ...draft, school, walls, values: { ...values, surveyed_on: today() }, prefilled: true, wallsChecked: false };
}

export function typicalDraft() {
  const side = () => ["CW-SW", "CW-SW"];
  return prefilled({ structure: "rc_frame", storeys: "2", column_rows: "2" }, { front: side(), rear: side() });
}

/** Nothing is presumed of a building that nobody could enter. */
export function notEnteredDraft() {
  const draft = blankDraft();
  Object.assign(draft.values, { structure: "other", inside_seen: "no" });
  return { ...draft, short: true };
}

export function draftLike(earlier) {
  const { values, walls, school } = copyOf(earlier);
  // Typing over an added school's name would not make it another school.
  delete school?.isNew;
  return prefilled(repeatedAnswers(values), walls, school);
}

/** Only what a screener can check by eye is filled in. The server adds the rest, marked as inherited. */
export function draftOfPlan({ code, answers }) {
  const { values, walls } = structureFromRow(answers);
  const seen = Object.entries(values).filter(([name]) => SEEN_OF_A_PLAN.includes(name));
  return { ...prefilled({ structure: "rc_frame", ...Object.fromEntries(seen), type_plan: code }, walls), byPlan: true };
}

/** @type {(row: import("./types").Survey["row"]) => Pick<import("./types").Draft, "values" | "overrides" | "walls">} */
export function structureFromRow({ front_walls, rear_walls, ...rest }) {
  const values = {};
  const overrides = {};
  for (const [name, value] of Object.entries(rest)) {
    const override = name.startsWith("override_") && /^(yes|no): (.*)$/s.exec(value);
    if (override) overrides[name.slice("override_".length)] = { applies: override[1] === "yes", reason: override[2] };
    else values[name] = String(value);
  }
  return { values, overrides, walls: { front: wallsOf(front_walls, values.wall_mm), rear: wallsOf(rear_walls, values.wall_mm) } };
}

export function draftFromSurvey(survey) {
  const { school, census_no, district, ...rest } = survey.row;
  return {
    ...blankDraft(),
    surveyId: survey.id,
    basedOn: [survey.revision_id],
    school: { id: survey.school_id, name: school, censusNo: census_no ?? "", district: survey.district_code },
    ...structureFromRow(rest),
    photos: survey.photos.map((photo) => ({ ...photo, onDevice: false })),
    sketch: copyOf(survey.sketch),
    opened: survey,
    hazardsSkipped: true,
    returnedWith: survey.status === "returned" ? survey.review?.comment : null,
  };
}

function wallsOf(cell, wallMm = "") {
  const millimetres = wallMm.split("/").map(Number);
  return (cell?.split("/") ?? []).map((code, level) => {
    if (code === "OPEN" || code.includes("-")) return code;
    return `${code}-${millimetres[level % millimetres.length] >= DOUBLE_BRICK_FROM_MM ? "DW" : "SW"}`;
  });
}

export const listed = (cell) => (cell ? cell.split("; ") : []);
export const isFrame = (draft) => (draft.values.structure || "rc_frame") === "rc_frame";

const answerTo = (draft, name) => readAnswer(draft, questionNamed(name)).answer;

/** One code a storey, or null where none is chosen. Walls above the top storey are kept, unused. */
export function wallsOn(draft, side) {
  const storeys = isFrame(draft) ? answerTo(draft, "storeys") ?? 0 : 0;
  return Array.from({ length: storeys }, (_, level) => draft.walls[side][level] ?? null);
}

/** A measurement of double brick where the chosen walls have none, which would flatter the score. */
export function measuredThicker(draft) {
  const measured = answerTo(draft, "wall_mm") ?? [];
  return measured.some((millimetres, level) => {
    const sides = SIDES.map((side) => wallsOn(draft, side));
    const walls = sides.flatMap((side) => (measured.length === 1 ? side : [side[level]])).filter((wall) => wall?.includes("-"));
    return millimetres >= DOUBLE_BRICK_FROM_MM && walls.length > 0 && !walls.some((wall) => wall.endsWith("DW"));
  });
}

export const addressOf = (draft) => `/api/v1/${draft.isSecond ? "second-screenings" : "surveys"}/${draft.surveyId}/`;

/** What a PUT to its address takes. */
export function submission(draft) {
  const row = { ...draft.values };
  if (row.column_rows) delete row.typology;
  for (const side of SIDES) {
    const walls = wallsOn(draft, side);
    if (walls.some(Boolean)) row[`${side}_walls`] = walls.join("/");
  }
  for (const [kind, { applies, reason }] of Object.entries(draft.overrides)) {
    row[`override_${kind}`] = `${applies ? "yes" : "no"}: ${reason}`;
  }
  return {
    ...row,
    school: draft.school.name,
    census_no: draft.school.censusNo,
    district: draft.school.district,
    school_id: draft.school.id,
    revision_id: draft.revisionId,
    author_id: draft.authorId,
    based_on: draft.basedOn,
    seconds_taken: draft.secondsTaken,
    photos: draft.photos.map(({ sha256, kind, defect, caption }) => ({ sha256, kind, defect, caption: caption?.trim() || undefined })),
    sketch: draft.sketch,
  };
}
