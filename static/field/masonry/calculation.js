// @ts-check
// The masonry calculation, as fragility/masonry does it. Its figures come from the server.

import { normalShareBelow } from "../assessment/curve.js";
import { setup } from "../state.js";

/** @import { Block, FreeWall, Result, Shaking } from "./types" */
/** @typedef {[onsetG: number, unstableM: number]} Rocker */

/** @type {(soundM: number, heightM: number, hold?: number, pullG?: number) => Rocker} */
const wall = (soundM, heightM, hold = 1, pullG = 0) => [hold * soundM / heightM + pullG, 2 * soundM / 3];
/** @type {(soundM: number, heightM: number) => Rocker} */
const gable = (soundM, heightM) => [1.5 * soundM / heightM, 0.75 * soundM];

/** @type {(rocker: Rocker, shaking: Shaking, amplification: number) => number} */
function rockingMargin([onsetG, unstableM], { plateau_g, corner_s, velocity_g_s, displacement_g_s2 }, amplification) {
  const { usable_share: usable, gravity_m_s2: gravity, period_factor, median_over_formula, ten_percent_damping } = setup().masonry.figures;
  const periodS = period_factor * Math.sqrt(usable / (1 - usable) * unstableM / onsetG / gravity);
  const beyond = Math.max(Math.min(velocity_g_s * periodS, displacement_g_s2), plateau_g * corner_s ** 2);
  const sdM = Math.min(plateau_g * periodS ** 2, beyond) * gravity / (2 * Math.PI) ** 2;
  return median_over_formula * usable * unstableM / (ten_percent_damping * (amplification * sdM));
}

/** @type {(block: Block, shaking: Shaking) => [string, number][]} */
function outOfPlane(block, shaking) {
  const { materials, held_up_to_m, roof_load_kn_per_m, figures } = setup().masonry;
  const { wall_height_m: heightM, gable_height_m: gableM, panel_length_m: lengthM } = block;
  const [material, thicknessM] = [materials[block.masonry], block.wall_mm / 1000];
  const soundM = material.sound_share * thicknessM;
  const pullG = material.bond_m * (1 - block.openings_pct / 100) / lengthM;
  const held = block.roof === "slab" ? 1 : Math.min(1, (held_up_to_m[block.wall_top] / lengthM) ** 2);
  const roofOverWall = roof_load_kn_per_m[block.roof] / (figures.unit_weight_kn_per_m3 * thicknessM * heightM);
  const hold = figures.held_over_free * held + (1 - held) * ((1 + roofOverWall) / (1 + 2 * roofOverWall));
  const atTopFloor = 1 + figures.amplification_per_storey * (block.storeys - 1);
  const longWall = rockingMargin(wall(soundM, heightM, hold, pullG), shaking, atTopFloor);
  if (!gableM) return [["wall", longWall]];
  const endWall = wall(soundM, heightM + (1 - held) * gableM / 2, figures.held_over_free * held + 1 - held, pullG);
  return [
    ["wall", longWall],
    ["gable_wall", rockingMargin(endWall, shaking, atTopFloor)],
    ["gable", rockingMargin(gable(soundM, gableM), shaking, atTopFloor + figures.amplification_per_storey)],
  ];
}

/** @type {(block: Block, shaking: Shaking) => number} */
function inPlane(block, shaking) {
  const { materials, figures } = setup().masonry;
  const { yield_g, ductility_g_s } = materials[block.masonry];
  const solid = Math.min(1, (1 - block.openings_pct / 100) / figures.typical_solid_share);
  const areaShare = solid * Math.min(1, block.wall_mm / 1000 / figures.typical_wall_m);
  const forStoreys = 1 - figures.in_plane_loss_per_storey * (block.storeys - 1);
  const capacityG = forStoreys * (areaShare * yield_g + ductility_g_s * Math.sqrt(areaShare) / shaking.corner_s);
  return figures.median_over_formula * capacityG / shaking.plateau_g;
}

/** @type {(block: Block, shaking: Shaking) => Result} */
export function calculate(block, shaking) {
  /** @type {[string, number][]} */
  const margins = [...outOfPlane(block, shaking), ["in_plane", inPlane(block, shaking)]];
  const [mechanism, margin] = margins.reduce((weakest, each) => (each[1] < weakest[1] ? each : weakest));
  return { block, margins, mechanism, margin };
}

/** @type {(free: FreeWall, shaking: Shaking) => number} */
export function chanceOfFalling({ part, wallMm, heightM, beneath, masonry }, shaking) {
  const { materials, figures } = setup().masonry;
  const rocker = (part === "gable" ? gable : wall)(materials[masonry].sound_share * wallMm / 1000, heightM);
  const margin = rockingMargin(rocker, shaking, 1 + figures.free_amplification_per_storey * beneath);
  return normalShareBelow(-Math.log(margin) / figures.dispersion);
}
