// @ts-check
// What a draft still lacks.

import { placeOf, positionDoubt } from "./district_check.js";
import { SIDES, isFrame, listed, measuredThicker, wallsOn } from "./draft.js";
import { gableIsUnknown } from "./masonry/survey.js";
import { siteAnswersOnOffer } from "./questions/copying.js";
import { stepOf } from "./questions/placing.js";
import { NONE_SEEN, readAnswers } from "./questions/reading.js";
import { setup } from "./state.js";
import { countDoubt } from "./visit/count.js";
import { label, t } from "./words.js";

/** @import { Draft, Question } from "./types" */
/** @typedef {[step: string, words: string]} Lack */

/** @type {(lacks: (Lack | false | null | undefined | "")[]) => Lack[]} */
const present = (lacks) => lacks.flatMap((lack) => (lack ? [lack] : []));

/** @type {(draft: Draft) => Lack[]} What the frame and walls need before they can be assessed. */
export function missingForScore(draft) {
  const { storeys, column_rows: rows } = readAnswers(draft).answers;
  if (!storeys) return [["frame", label("column", "storeys")]];
  if (!isFrame(draft)) return [];
  const walls = SIDES.flatMap((side) => wallsOn(draft, side));
  const p154Alone = (draft.values.fema_type || draft.values.not_entered) && !walls.some(Boolean);
  if (!rows && (draft.values.column_rows || !(p154Alone || draft.values.typology))) {
    return [["frame", label("column", "column_rows")]];
  }
  // The table or a calculation can answer for any other frame, and both need its walls.
  const optional = (!rows || rows < 2 || storeys > setup().assessment.most_frame_storeys) && !walls.some(Boolean);
  return optional || walls.every(Boolean) ? [] : [["walls", t("A wall for every floor, front and rear")]];
}

/** @type {(draft: Draft) => Question[]} */
export const unansweredHazards = (draft) =>
  setup().questions.filter(({ name, checklist }) => (checklist || name === "danger_now" || name === "inside_seen") && !draft.values[name]);

/** @type {(draft: Draft) => Lack[]} What came unreadable from a sheet may go back as it came. */
const unreadable = (draft) => [...readAnswers(draft).problems]
  .filter(([{ name }]) => draft.values[name] !== String(draft.opened?.row[name]))
  .map(([question, problem]) => [stepOf(question), `${t(question.label)}: ${problem}`]);

/** @type {(draft: Draft) => boolean} An earlier form let both be ticked, and the server refuses that. */
const isBothOldAndNew = ({ values }) => ["pre_code", "post_benchmark"].every((code) => values.p154_modifiers?.includes(code));

/** @type {(draft: Draft) => Lack[]} */
const photosOfUntickedDefects = ({ photos, values }) => [...new Set(photos.map(({ defect }) => defect))]
  .filter((defect) => defect && !listed(values.defects).includes(defect))
  .map((defect) => ["hazards", t("%(defect)s: tick it again, or remove its photo.", { defect: label("defects", defect) })]);

/** @type {(draft: Draft) => Lack[]} All that stands between a draft and sending it. */
export function missing(draft) {
  const { school, values } = draft;
  const hasWalls = SIDES.some((side) => wallsOn(draft, side).some(Boolean));
  const [doubtedCount, { most_photos: most }] = [countDoubt(draft), setup()];
  const doubt = draft.vouchedPlace !== placeOf(draft) && positionDoubt(draft);
  return present([
    !(school?.name.trim() && school.district) && ["place", t("The school and its district")],
    !/^\d*$/.test(school?.censusNo ?? "") && ["place", label("column", "census_no")],
    !values.building_id?.trim() && ["place", label("column", "building_id")],
    !values.latitude?.trim() !== !values.longitude?.trim() && ["place", t("A position needs both latitude and longitude.")],
    doubt && ["place", doubt],
    doubtedCount && ["place", doubtedCount],
    ...unreadable(draft),
    draft.photos.length > most && ["frame", t("A survey holds at most %(most)s photos.", { most })],
    isBothOldAndNew(draft) && ["frame", t("A building cannot be both pre-code and post-benchmark.")],
    ...missingForScore(draft),
    // Whoever corrects a stored survey may not be at the building.
    !draft.short && (!draft.opened || draft.enteredLater) && draft.values.storeys === "1" && gableIsUnknown(readAnswers(draft).answers) && ["walls", t("Whether it has a gable wall")],
    measuredThicker(draft) && ["walls", t("Double-brick walls, to match the measured thickness")],
    !draft.wallsChecked && (draft.byPlan ? ["frame", t("Confirm what you saw of its type plan")] : hasWalls && ["walls", t("Confirm that you have checked the walls")]),
    values.inside_seen === "no" && !values.not_entered && draft.opened?.row.inside_seen !== "no" && ["hazards", label("column", "not_entered")],
    !draft.short && siteAnswersOnOffer(draft).length > 0 && ["hazards", t("What is known of this school's site")],
    !draft.short && !draft.hazardsSkipped && unansweredHazards(draft).length > 0 && ["hazards", t("Hazards, or that you saw none")],
    ...photosOfUntickedDefects(draft),
    Object.values(draft.overrides).some(({ reason }) => !reason.trim()) && ["score", t("A reason for each override")],
  ]);
}

/** @type {(draft: Draft) => Lack[]} */
export const advised = ({ photos, values, short, byPlan }) => present(short ? [] : [
  values.danger_now === "yes" && !values.comments?.trim() && ["score", t("A comment on what is dangerous")],
  listed(values.defects).some((/** @type {string} */ code) => code !== NONE_SEEN && !photos.some(({ defect }) => defect === code))
    && ["hazards", t("A photo of each defect")],
  photos.filter(({ kind }) => kind !== "detail").length < 4 && ["frame", t("A photo of each corner")],
  !values.latitude && ["place", t("Position")],
  values.structure === "masonry" && !byPlan && Object.keys(setup().masonry.unknown).some((name) => !values[name]) && ["walls", t("Every question about its masonry")],
  !values.pupils && ["place", label("column", "pupils")],
  !values.condition && ["hazards", label("column", "condition")],
]);
