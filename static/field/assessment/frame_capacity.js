// @ts-check
// A frame's curve, as fragility/assessment/calculation.py gives it. A tablet cannot calculate a frame,
// so it takes the server's last calculation and the standard frame most like it.

import { setup } from "../state.js";
import { label } from "../words.js";
import { answerAt, chanceOn, classCurve, classFindings, curveFrom } from "./curve.js";
import { frameRoofOf } from "./frames.js";
import { finding } from "./weighing.js";

/** @import { Calculated, Curve, Layout, Rated, Reason, Site } from "../types" */

/** @type {(layout: Layout, roof: string | undefined, soil: string) => number | null} Null if its walls are not recorded. */
function standardCapacityG({ storeys, rows, front, rear }, roof, soil) {
  if (!(front.length && rear.length && rows)) return null;
  const { standard_capacities_g: table, standard_soils: soils, most_frame_storeys: most } = setup().assessment;
  const ofTaller = [roof === "sheet" || roof === "tiles" ? "tiles" : "slab"];
  const roofs = storeys > 1 ? ofTaller : roof ? [roof] : ["tiles", "slab"];
  const thickness = [...front, ...rear].some((wall) => wall.endsWith("DW")) ? "DW" : "SW";
  const keys = [front, rear].flatMap((side) => {
    const [ground, ...above] = side.map((wall) => wall.split("-")[0]);
    return (above.length ? above : [ground]).flatMap((upper) => roofs.map((each) => (
      [Math.min(storeys, most), rows > 2 ? 3 : 2, each, thickness, ground, upper].join(" "))));
  });
  return Math.min(...keys.map((key) => table[key][soils.indexOf(soil)]));
}

/** @type {(curve: Curve, pgaG: number | null) => Reason[]} */
function ownFindings(curve, pgaG) {
  if (curve.capacityG === 0) return [finding("cannot_stand")];
  if (!pgaG || curve.capacityG === null) return [];
  const answer = answerAt(chanceOn(curve, pgaG));
  if (answer === "safe") return [];
  if (answer === "needs_engineer") return [finding("calculation_under_cut_off")];
  return [finding(curve.capacityG < pgaG ? "capacity_exceeded" : "calculation_not_safe")];
}

/** @type {(layout: Layout, answers: Record<string, any>, site: Site, calculated: Calculated | null) => Rated} */
export function rateFrame(layout, answers, site, calculated) {
  const standardG = standardCapacityG(layout, frameRoofOf(answers.roof), site.shape.standard_soil);
  const isCalculated = Boolean(calculated?.curve && !calculated.outOfDate && !calculated.failed);
  const curves = calculated?.curve ? [calculated.curve] : [];
  if (!isCalculated && standardG !== null) curves.push({ ...curveFrom("frame", standardG, layout.storeys), capacityG: null });
  if (!isCalculated && (standardG === null || calculated?.failed)) curves.push(classCurve("rc_frame", layout.storeys));
  const curve = curves.reduce((worst, each) => (each.medianG < worst.medianG ? each : worst));
  // The server knows the shaking at the site itself, and a tablet only the district's strongest.
  const pgaG = (isCalculated && calculated?.pgaG) || site.pgaG;
  const own = [...calculated?.failed ? [finding("calculation_failed")] : [], ...ownFindings(curve, pgaG)];
  if (own.length && calculated?.outOfDate) own.push(finding("calculation_out_of_date"));
  const findings = [...own, ...curve.capacityG === null ? classFindings(curve, pgaG) : []];
  if (!pgaG) return { curve, pgaG, evidence: { findings, whyNotCovered: label("masonry_words", "no_shaking") } };
  const mayClear = setup().masonry.may_clear;
  const awaited = mayClear && standardG !== null && (!calculated || calculated.outOfDate);
  // The steel in a new jacket is known, though nobody measures it.
  const steelIsKnown = answers.jacketed_storeys >= layout.storeys
    || ["column_bar_mm", "link_mm", "link_spacing_mm", "lap_mm"].every((name) => answers[name]);
  if ((isCalculated || awaited) && !findings.length && site.isStrong && !steelIsKnown) findings.push(finding("calculation_assumes_steel"));
  return { curve, pgaG, evidence: { findings, covers: mayClear && isCalculated, awaited } };
}
