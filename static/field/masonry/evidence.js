// @ts-check
// The masonry calculation as evidence, and the walls that could fall, as fragility/assessment/masonry.py does it.

import { answerAt, chanceOn, curveFrom } from "../assessment/curve.js";
import { finding } from "../assessment/weighing.js";
import { setup } from "../state.js";
import { label } from "../words.js";
import { calculate, chanceOfFalling } from "./calculation.js";
import { freeWallsOf, gableIsUnknown } from "./survey.js";

/** @import { Curve, Evidence, Layout, Rated, Reason, Site } from "../types" */
/** @import { Answers, Block, FallingWall, Result, Shaking, SurveyedBlock } from "./types" */

/** @type {(site: Site, pgaG: number) => Shaking} */
function shakingAt({ shape }, pgaG) {
  const factor = pgaG / shape.pga_g;
  const { plateau_g, corner_s, velocity_g_s, displacement_g_s2 } = shape;
  return { plateau_g: plateau_g * factor, corner_s, velocity_g_s: velocity_g_s * factor, displacement_g_s2: displacement_g_s2 * factor };
}

/** @type {(block: Block, storeys: number, site: Site) => Curve} */
function curveOf(block, storeys, site) {
  const shapes = [shakingAt(site, 1), setup().masonry.shaking[`standard ${site.shape.standard_soil}`]];
  return curveFrom(block.masonry, Math.min(...shapes.map((shape) => calculate(block, shape).margin)), storeys);
}

/** @type {(block: Block, isStrongRegion: boolean) => string[]} */
function flawsOf(block, isStrongRegion) {
  const { stout } = setup().masonry;
  const applies = {
    wall_top: block.roof !== "slab" && block.wall_top === "none",
    wall_mm: block.wall_mm < stout.wall_mm,
    slenderness: 1000 * block.wall_height_m > stout.slenderness * block.wall_mm,
    panel_length_m: block.panel_length_m > stout.panel_length_m,
    openings_pct: block.openings_pct > stout.openings_pct,
    storeys: block.storeys > stout.storeys,
    region: isStrongRegion,
  };
  return Object.entries(applies).filter(([, isFlawed]) => isFlawed).map(([name]) => name);
}

/** @type {(result: Result, probability: number) => Reason[]} */
function byItsChance({ mechanism: code }, probability) {
  const [mechanism, answer] = [label("mechanism", code), answerAt(probability)];
  if (answer === "not_safe") return [finding("masonry_not_safe", { mechanism })];
  return answer === "safe" ? [] : [finding("masonry_under_cut_off", { mechanism })];
}

/** @type {(surveyed: SurveyedBlock, storeys: number, site: Site) => Rated} */
export function rateMasonry({ typical, poor, beyondRange }, storeys, site) {
  const { pgaG } = site;
  const [curve, poorCurve] = [typical, poor].map((block) => curveOf(block, storeys, site));
  const [answer, ifPoor] = [curve, poorCurve].map((each) => (pgaG ? answerAt(chanceOn(each, pgaG)) : "safe"));
  const isBlank = (/** @type {string} */ name) => poor.assumed.includes(name);
  // A blank is no flaw that anybody saw, and a blank roof may be a slab.
  const seenFlaws = flawsOf(typical, site.isStrong).filter((name) => !isBlank(name) && !(name === "wall_top" && isBlank("roof")));
  const findings = beyondRange.map((name) => finding("beyond_range", { question: label("masonry_question", name) }));
  if (seenFlaws.length) findings.push(finding("masonry_not_stout", { why: label("not_stout", seenFlaws[0]) }));
  const blanksMatter = (JSON.stringify(poor) !== JSON.stringify(typical) && ifPoor !== "safe") || flawsOf(poor, site.isStrong).join() !== seenFlaws.join();
  if (ifPoor === "not_safe" && answer !== ifPoor) findings.push(finding("measure_first"));
  else if (setup().masonry.essential.some(isBlank)) findings.push(finding("masonry_unanswered"));
  else if (blanksMatter) findings.push(finding("masonry_assumed"));
  if (!pgaG) return { curve, pgaG, evidence: { findings, whyNotCovered: label("masonry_words", "no_shaking") } };
  const masonry = calculate(typical, shakingAt(site, pgaG));
  findings.unshift(...byItsChance(masonry, chanceOn(curve, pgaG)));
  return { curve, pgaG, masonry, evidence: { findings, covers: setup().masonry.may_clear } };
}

/** @type {(answers: Answers) => Evidence} Of walls that bear load, or that fill a frame. */
export const materialEvidence = ({ masonry = "" }) => (
  { findings: setup().masonry.weak.includes(masonry) ? [finding("weak_walls", { masonry: label("masonry", masonry) })] : [] });

/** @type {(answers: Answers) => Evidence} */
export function gableEvidence(answers) {
  if (!gableIsUnknown(answers)) return { findings: [] };
  return answers.storeys === 1 ? { findings: [finding("gable_unknown")] } : { findings: [], unchecked: ["gable"] };
}

/** @type {(layout: Layout, answers: Answers, site: Site) => FallingWall[] | null} Null where no shaking is known. */
export function fallingWalls(layout, answers, site) {
  if (!site.pgaG) return null;
  const { listed_from, listed_from_m } = setup().masonry.figures;
  const shaking = shakingAt(site, site.pgaG);
  return [...freeWallsOf(layout, answers)]
    .filter(({ beneath, heightM }) => beneath > 0 || heightM >= listed_from_m)
    .map((each) => ({ ...each, probability: chanceOfFalling(each, shaking) }))
    .filter(({ probability }) => probability >= listed_from)
    .sort((a, b) => b.probability - a.probability);
}
