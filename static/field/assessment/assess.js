// @ts-check
// A draft's assessment, with no network. The server assesses it again, and its answer is the one kept.

import { wallsOn } from "../draft.js";
import { fallingWalls, gableEvidence, materialEvidence, rateMasonry } from "../masonry/evidence.js";
import { blockOf } from "../masonry/survey.js";
import { questionNamed, readAnswer, readAnswers } from "../questions/reading.js";
import { inheritedValues, matchedPlan, planOf } from "../questions/type_plans.js";
import { missingForScore } from "../readiness.js";
import { schoolById } from "../schools.js";
import { scoreP154 } from "../scoring/p154.js";
import { scoreSchool } from "../scoring/school.js";
import { districtOf, setup } from "../state.js";
import { label } from "../words.js";
import { chanceOf, classCurve, classFindings } from "./curve.js";
import { rateFrame } from "./frame_capacity.js";
import { frameEvidence } from "./frames.js";
import { allModifiers, importedDoubts, inspectionEvidence } from "./inspection.js";
import { repairsOf } from "./repairs.js";
import { tableEvidence, unlikeTheTable } from "./school_table.js";
import { siteOf } from "./site.js";
import { storedCalculation, storedFindings, surveyBehind } from "./stored.js";
import { finding, weigh } from "./weighing.js";

/** @import { Assessed, Draft, Layout, P154Result, Rated, Reason, Site, TableResult } from "../types" */

/** @type {(draft: Draft, stated: string | undefined) => [string | null, string]} The zone, and its source. */
function zoneOf(draft, stated) {
  const district = districtOf(draft);
  // A zone that cannot be read must not fall back to a kinder one.
  const sources = draft.values.zone
    ? { survey: stated }
    : { school: schoolById(draft.school?.id)?.zone, district: district?.zone, presumed: district?.presumed_zone };
  const [source, zone = null] = Object.entries(sources).find(([, each]) => each) ?? ["unknown"];
  const strongestFirst = Object.keys(setup().labels.zone);
  const mapped = district?.mapped_zone;
  return mapped && zone && strongestFirst.indexOf(mapped) < strongestFirst.indexOf(zone) ? [mapped, "presumed"] : [zone, source];
}

/** @type {(draft: Draft, layout: Layout, answers: Record<string, any>, site: Site) => Rated} */
function rate(draft, layout, answers, site) {
  if (layout.structure === "rc_frame") return rateFrame(layout, answers, site, storedCalculation(draft));
  const surveyed = blockOf(layout, answers);
  if (surveyed) return rateMasonry(surveyed, layout.storeys, site);
  const curve = classCurve(layout.structure, layout.storeys);
  return { curve, pgaG: site.pgaG, evidence: { findings: classFindings(curve, site.pgaG) } };
}

/** @type {(answers: Record<string, any>) => string[]} A building is pre-code unless it is known to be later. */
function p154Modifiers(answers) {
  const [stated, codeYear] = [allModifiers(answers), setup().assessment.seismic_code_year];
  return stated.includes("post_benchmark") || (codeYear && answers.year_built > codeYear) ? stated : [...stated, "pre_code"];
}

/** @type {(draft: Draft) => Record<string, number>} A measurement under its question's range counts as the range's edge. */
const atTheirLeast = (draft) => Object.fromEntries(["column_bar_mm", "lap_mm", "fc_mpa"].map(questionNamed)
  .filter((question) => readAnswer(draft, { ...question, least: 0 }).answer > 0)
  .map(({ name, least }) => [name, least]));

/** @type {(draft: Draft, inherited?: Draft["values"], ofItsPlan?: Reason[]) => Assessed} */
function assess(draft, inherited = {}, ofItsPlan = []) {
  const { answers: read, problems } = readAnswers({ ...draft, values: { ...draft.values, ...inherited } });
  const answers = { ...atTheirLeast(draft), ...read };
  const unread = [...problems.keys()];
  /** @type {Layout} */
  const layout = {
    structure: answers.structure ?? "rc_frame",
    storeys: answers.storeys,
    rows: answers.column_rows ?? null,
    front: wallsOn(draft, "front").filter(Boolean),
    rear: wallsOn(draft, "rear").filter(Boolean),
  };
  const district = districtOf(draft);
  const tableApplies = district ? !district.p154_region : setup().districts.some((each) => !each.p154_region);
  const [zone, zoneSource] = zoneOf(draft, answers.zone);
  const building = { layout, zone, tableApplies, overrides: draft.overrides };
  const table = /** @type {TableResult} */ (scoreSchool(building));
  const byTheRules = Object.keys(draft.overrides).length ? /** @type {TableResult} */ (scoreSchool({ ...building, overrides: {} })) : table;
  const region = answers.p154_region || district?.p154_region || setup().assessment.p154_regions[zone ?? ""];
  const p154 = scoreP154({ ...building, region, type: answers.fema_type, stated: p154Modifiers(answers), soil: answers.soil });
  const stored = surveyBehind(draft);
  const site = siteOf(district, tableApplies && zone, answers, stored?.result.pga_g);
  const { curve, pgaG, evidence, masonry = null } = rate(draft, layout, answers, site);
  const falling = fallingWalls(layout, answers, site);
  const repairs = repairsOf(answers, falling);
  const insistedOn = Object.keys(setup().labels.irregularity).filter((kind) => draft.overrides[kind]?.applies);
  const weighed = weigh(
    evidence,
    tableEvidence(table, byTheRules, zone, { unlike: unlikeTheTable(answers), beyondTheTable: district?.table_applies === false }),
    { findings: [...storedFindings(draft), ...ofItsPlan] },
    frameEvidence(layout, answers),
    materialEvidence(answers),
    inspectionEvidence(answers, unread),
    importedDoubts(draft.values),
    gableEvidence(answers),
    { findings: insistedOn.map((kind) => finding("stated_irregularity", { irregularity: label("irregularity", kind) })) },
    { findings: site.isStronger ? [finding("stronger_shaking")] : [] },
    { findings: repairs.map(({ text }) => finding("needs_repair", { repair: text })) },
  );
  const chance = chanceOf(curve, pgaG, weighed.reasons);
  return {
    ...weighed,
    repairs,
    occupancy: stored?.occupancy,
    works: stored?.works,
    chance: chance && { ...chance, provisional: Boolean(masonry) },
    table,
    walls: { masonry, falling: falling ?? [] },
    zoneSource,
    p154: /** @type {P154Result} */ (p154),
  };
}

/**
 * Null until the frame and every wall are known: a guess could read as safe.
 * What it inherits from its type plan can only make it worse, as on the server before a reviewer approves it.
 * @param {Draft} draft
 * @returns {Assessed | null}
 */
export function assessDraft(draft) {
  if (missingForScore(draft).length) return null;
  const [named, plan] = [planOf(draft), matchedPlan(draft)];
  if (!plan) return assess(draft, {}, named?.not_safe ? [finding("plan_in_doubt", { plan: named.code })] : []);
  const own = assess(draft);
  const planned = assess(draft, inheritedValues(draft, plan), plan.not_safe ? [finding("plan_not_safe", plan.not_safe)] : []);
  const order = Object.keys(setup().labels.action);
  const ownIsWorse = order.indexOf(planned.action) - order.indexOf(own.action) || (own.chance?.probability ?? 0) - (planned.chance?.probability ?? 0);
  return ownIsWorse > 0 ? own : planned;
}
