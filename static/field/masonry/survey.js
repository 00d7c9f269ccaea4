// @ts-check
// From a survey's answers to its masonry block and its free walls, as screening/questions/masonry_block.py does it.

import { setup } from "../state.js";

/** @import { Layout } from "../types" */
/** @import { Answers, Block, FreeWall, SurveyedBlock } from "./types" */

/** @type {(answers: Answers) => number | undefined} A gable that is ticked as a hazard cannot also be absent. */
const gableOf = ({ gable_height_m: heightM, falling_hazards: ticked }) => (ticked?.includes("gable_wall") ? heightM || undefined : heightM);

/** @type {(text?: string) => string | undefined} */
const roofOf = (text = "") => setup().masonry.roof_words.find(([, words]) => new RegExp(words, "i").test(text))?.[0];

/** @type {(answers: Answers) => boolean} Nobody said whether it has one, and its roof is light. Over one storey, so is a blank roof. */
export function gableIsUnknown({ storeys, roof, gable_height_m: heightM, falling_hazards: ticked }) {
  if (heightM !== undefined || ticked?.includes("gable_wall")) return false;
  return (roofOf(roof) ?? (storeys === 1 ? "sheet" : "slab")) !== "slab";
}

/** @type {(name: string, value: any) => any} */
function withinRange(name, value) {
  const range = setup().masonry.ranges[name];
  return range ? Math.min(Math.max(value, range[0]), range[1]) : value;
}

/** @type {(layout: Layout, answers: Answers) => SurveyedBlock | null} Null unless its bearing walls are of unreinforced masonry. */
export function blockOf({ structure, storeys, front, rear }, answers) {
  const { with_steel, materials, unknown, typical, typical_wall_mm } = setup().masonry;
  const { masonry = "", storey_height_m: heightsM = [] } = answers;
  if (structure !== "masonry" || with_steel.includes(masonry) || with_steel.includes(answers.fema_type ?? "")) return null;
  const coded = [...front, ...rear].map((code) => code.split("-"));
  const measuredMm = answers.wall_mm && Math.min(...answers.wall_mm);
  const hasOpenSide = coded.some(([opening]) => opening === "OPEN" || setup().assessment.part_height.includes(opening));
  /** @type {Record<string, unknown>} */
  const given = {
    ...answers,
    masonry: masonry in materials ? masonry : undefined,
    wall_mm: coded.some(([, thickness]) => thickness === "SW") ? wallThicknessMm("SW", measuredMm) : measuredMm,
    openings_pct: hasOpenSide ? 100 : answers.openings_pct,
    wall_height_m: answers.wall_height_m ?? heightsM[heightsM.length - 1],
    gable_height_m: gableOf(answers),
    roof: roofOf(answers.roof),
  };
  const names = Object.keys(unknown);
  const answered = names.filter((name) => given[name] !== undefined);
  const covered = Object.fromEntries(answered.map((name) => [name, withinRange(name, given[name])]));
  const poor = { ...unknown, ...covered, assumed: names.filter((name) => !answered.includes(name)) };
  const usual = { ...typical, wall_mm: typical_wall_mm[covered.masonry ?? typical.masonry], ...covered.roof === "slab" && { gable_height_m: 0 } };
  const blocks = { typical: { ...poor, ...usual, ...covered }, poor, beyondRange: answered.filter((name) => covered[name] !== given[name]) };
  if (heightsM.length && !answers.wall_height_m) {
    // Nobody said that the floors hold the walls, so they may stand from the ground.
    const wholeM = heightsM.length > 1 ? heightsM.reduce((sum, each) => sum + each) : storeys * heightsM[0];
    poor.wall_height_m = withinRange("wall_height_m", wholeM);
  }
  return blocks;
}

/** @type {(byStorey: number[] | undefined, level: number) => number | undefined} */
export const inStorey = (byStorey, level) => byStorey?.[Math.min(level, byStorey.length - 1)];

/** @type {(coded: string, measuredMm: number | undefined) => number} A wall's own code rules where the measurement is of the other kind. */
export function wallThicknessMm(coded, measuredMm) {
  const { brick_mm, figures } = setup().masonry;
  return measuredMm && measuredMm >= figures.double_brick_from_mm === (coded === "DW") ? measuredMm : brick_mm[coded];
}

/** @type {(layout: Layout, answers: Answers) => Generator<FreeWall>} */
function* partHeightWalls(layout, answers) {
  const { share_of_storey, usual_masonry: masonry, figures } = setup().masonry;
  const { front, rear, rows } = layout;
  const middle = answers.middle_wall && (rows ?? 0) > 2 ? front.map(() => `${answers.middle_wall}-SW`) : [];
  for (const [side, walls] of Object.entries({ front, rear, middle })) {
    for (const [level, code] of walls.entries()) {
      const [opening, thickness] = code.split("-");
      if (!setup().assessment.part_height.includes(opening)) continue;
      const storeyM = inStorey(answers.storey_height_m, level) ?? figures.usual_storey_m;
      const heightM = opening in share_of_storey ? share_of_storey[opening] * storeyM : figures.sill_m;
      yield { part: `${side}_wall`, wallMm: wallThicknessMm(thickness, inStorey(answers.wall_mm, level)), heightM, beneath: level, masonry };
    }
  }
}

/** @type {(layout: Layout, answers: Answers) => Generator<FreeWall>} */
export function* freeWallsOf(layout, answers) {
  const { materials, with_steel, unknown, usual_masonry, typical, typical_wall_mm, figures } = setup().masonry;
  const { masonry: stated = "", falling_hazards: ticked = [], parapet_height_m: parapetM } = answers;
  const otherwise = layout.structure === "rc_frame" || with_steel.includes(stated) ? usual_masonry : typical.masonry;
  const onTheRoof = { beneath: layout.storeys, masonry: stated in materials ? stated : otherwise };
  if (!answers.walls_tied) yield* partHeightWalls(layout, answers);
  if (parapetM || ticked.includes("parapet")) {
    yield { part: "parapet", wallMm: answers.parapet_mm ?? figures.usual_wall_mm, heightM: parapetM || figures.usual_parapet_m, ...onTheRoof };
  }
  const gableM = gableOf(answers);
  if (gableM || ticked.includes("gable_wall")) {
    yield { part: "gable", wallMm: Math.min(...answers.wall_mm ?? [figures.usual_wall_mm]), heightM: gableM ?? unknown.gable_height_m, ...onTheRoof };
  }
  const isFramed = !["rc_frame", "masonry"].includes(layout.structure);
  if (isFramed && !answers.walls_tied && (stated || answers.wall_mm || answers.wall_height_m)) {
    const wallMm = Math.min(...answers.wall_mm ?? [typical_wall_mm[onTheRoof.masonry]]);
    const heightM = answers.wall_height_m ?? inStorey(answers.storey_height_m, Infinity) ?? figures.usual_storey_m;
    yield { ...onTheRoof, part: "outer_walls", wallMm, heightM, beneath: layout.storeys - 1 };
  }
}
