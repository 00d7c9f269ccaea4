// @ts-check
// What a frame's walls and sizes show, whatever any score says.

import { inStorey, wallThicknessMm } from "../masonry/survey.js";
import { setup } from "../state.js";
import { floorName, label } from "../words.js";
import { finding } from "./weighing.js";

/** @import { Evidence, Layout, Reason } from "../types" */
/**
 * @typedef {object} Sizes
 * @property {number[]} [storey_height_m]
 * @property {number} [bay_m]
 * @property {number[]} [span_m]
 * @property {number[]} [column_mm]
 * @property {number[]} [front_opening_m]
 * @property {number[]} [rear_opening_m]
 * @property {boolean} [wall_gap]
 * @property {number[]} [end_wall_count]
 * @property {string} [middle_wall]
 * @property {string} [roof]
 * @property {number[]} [wall_mm]
 * @property {number} [cross_wall_mm]
 * @property {number[]} [beam_long_mm]
 * @property {number} [fc_mpa]
 * @property {number} [column_bar_mm]
 * @property {number} [link_spacing_mm]
 * @property {number} [lap_mm]
 */

const ROUNDING_M = 1e-9;

/** @type {(text?: string) => string | undefined} Words for both a slab and a light roof leave it unknown. */
export function frameRoofOf(text = "") {
  const named = setup().assessment.roof_words.filter(([, words]) => new RegExp(words, "i").test(text)).map(([roof]) => roof);
  return named.includes("slab") && named.length > 1 ? undefined : named[0];
}

/** @type {(sizes: Sizes) => boolean} A roof that nobody recorded may be a slab. */
const hasLightRoof = ({ roof }) => ["sheet", "tiles"].includes(frameRoofOf(roof) ?? "");

/** @type {(walls: string[], openingM: number[] | undefined, sizes: Sizes) => boolean} */
function isRibbon(walls, openingM, sizes) {
  if (!openingM?.[1] || (walls.length && walls.every((wall) => wall === "OPEN"))) return false;
  const { frame } = setup().assessment;
  // Which way a column faces is not recorded, so its longer side is taken along the wall.
  const clearM = (sizes.bay_m ?? frame.assumed_bay_m) - Math.max(...sizes.column_mm ?? [frame.assumed_column_mm]) / 1000;
  return openingM[0] >= frame.captive_opening_share * clearM - ROUNDING_M;
}

/** @type {(layout: Layout, sizes: Sizes) => Generator<Reason>} */
function* inTheWalls({ storeys, rows, front, rear }, sizes) {
  const floors = front.map((wall, level) => [wall, rear[level]].map((code) => code.split("-")[0]));
  const open = floors.slice(0, -1).findIndex((openings) => openings.includes("OPEN"));
  if (open >= 0) yield finding("open_storey", { storey: floorName(open) });
  const openEnd = (sizes.end_wall_count ?? []).slice(0, storeys - 1).findIndex((ends) => ends < 2);
  if (openEnd >= 0) yield finding("open_end", { storey: floorName(openEnd) });
  if (sizes.wall_gap) return;
  const middle = sizes.middle_wall && (rows ?? 0) > 2 ? [sizes.middle_wall] : [];
  // Under a light roof the calculation decides.
  const loaded = storeys - Number(hasLightRoof(sizes));
  const captive = floors.slice(0, loaded).findIndex((openings) => [...openings, ...middle].some((each) => setup().assessment.part_height.includes(each)));
  if (captive >= 0) yield finding("captive_columns", { storey: floorName(captive) });
  else if (loaded && (isRibbon(front.slice(0, loaded), sizes.front_opening_m, sizes) || isRibbon(rear.slice(0, loaded), sizes.rear_opening_m, sizes))) {
    yield finding("ribbon_window");
  }
}

/** @type {(layout: Layout, sizes: Sizes) => Reason[]} Of the walls that reach their beams. */
function slenderInfill({ storeys, rows, front, rear }, sizes) {
  const { assessment: { frame, full_height: fullHeight }, masonry: { brick_mm, figures } } = setup();
  const ofEveryStorey = [
    ...(rows ?? 0) > 2 && fullHeight.includes(sizes.middle_wall ?? "") ? [brick_mm.SW] : [],
    ...sizes.cross_wall_mm ? [sizes.cross_wall_mm] : [],
  ];
  const level = Array.from({ length: storeys }).findIndex((_, each) => {
    const walls = [front[each], rear[each]].filter(Boolean).map((code) => code.split("-")).filter(([opening]) => fullHeight.includes(opening));
    const thinnestMm = Math.min(...ofEveryStorey, ...walls.map(([, coded]) => wallThicknessMm(coded, inStorey(sizes.wall_mm, each))));
    const storeyMm = 1000 * (inStorey(sizes.storey_height_m, each) ?? figures.usual_storey_m);
    return Math.round(storeyMm - Math.max(...sizes.beam_long_mm ?? [frame.assumed_beam_mm])) > frame.most_infill_slenderness * thinnestMm;
  });
  return level < 0 ? [] : [finding("slender_infill", { storey: floorName(level) })];
}

/** @type {(layout: Layout, sizes: Sizes) => Reason[]} */
function poorMaterials({ storeys, rows }, sizes) {
  const { frame, usual_bar_mm: usualMm } = setup().assessment;
  const byRows = rows === 2 ? usualMm.two_rows : usualMm.more_rows;
  const barMm = sizes.column_bar_mm ?? (storeys === 1 && hasLightRoof(sizes) ? usualMm.light_roof : byRows);
  const isPoor = {
    concrete: sizes.fc_mpa && sizes.fc_mpa < frame.least_concrete_mpa,
    bars: barMm < frame.least_bar_mm,
    links: (sizes.link_spacing_mm ?? 0) >= frame.links_too_far_mm,
    laps: sizes.lap_mm && sizes.lap_mm < frame.least_lap_diameters * barMm,
  };
  return Object.entries(isPoor).filter(([, poor]) => poor).map(([name]) => finding("poor_materials", { what: label("poor_materials", name) }));
}

/** @type {(layout: Layout, sizes: Sizes) => Generator<Reason>} */
function* inTheSizes({ storeys }, sizes) {
  const { most_storeys, least_column_mm, most_storey_m, most_bay_m, most_span_m } = setup().assessment.frame;
  if (storeys > most_storeys) yield finding("tall_frame", { storeys });
  if (sizes.column_mm?.some((mm) => mm < least_column_mm)) yield finding("slender_columns", { limit: least_column_mm });
  if (sizes.storey_height_m?.some((m) => m > most_storey_m)) yield finding("tall_storey", { limit: most_storey_m });
  if ((sizes.bay_m ?? 0) > most_bay_m) yield finding("long_bay", { limit: most_bay_m });
  if (sizes.span_m?.some((m) => m > most_span_m)) yield finding("long_span", { limit: most_span_m });
}

/** @type {(layout: Layout, sizes: Sizes) => Evidence} */
export function frameEvidence(layout, sizes) {
  const checks = layout.structure === "rc_frame" ? [inTheWalls, slenderInfill, inTheSizes, poorMaterials] : [];
  return { findings: checks.flatMap((check) => [...check(layout, sizes)]) };
}
