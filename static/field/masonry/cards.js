// @ts-check
// Showing what would fall first, and the walls to repair.

import { h } from "../../js/dom.js";
import { chanceInWords } from "../assessment/in_words.js";
import { card, svgAddress } from "../controls.js";
import { setup } from "../state.js";
import { floorName, label, t } from "../words.js";

/** @import { Content } from "../types" */
/** @import { FallingWall, Result, WallsFound } from "./types" */

/** @param {Result} result */
export function masonryCard({ block, mechanism }) {
  const top = block.gable_height_m ? "gable" : block.roof === "slab" ? "slab" : "pitched";
  const drawing = setup().masonry.drawings[`${mechanism} ${top} ${block.wall_top !== "none"}`];
  return card(t("Evidence: the masonry calculation (provisional)"),
    h("p", { class: "lead", id: "mechanism" }, label("mechanism", mechanism)),
    h("img", { class: "block", src: svgAddress(drawing), alt: "" }),
    h("p", { class: "hint" }, label("masonry_words", "not_to_scale")),
    block.assumed.length > 0 && h("p", { class: "caution", id: "assumed" },
      `${t("Assumed, because the survey does not say")}: ${block.assumed.map((name) => label("column", name)).join(" · ")}`),
    h("p", { class: "hint" }, label("masonry_words", "provisional")));
}

/** @param {FallingWall} wall */
export const wallName = ({ part, beneath }) => (
  part.endsWith("_wall") ? t("%(part)s (%(storey)s)", { part: label("part", part), storey: floorName(beneath) }) : label("part", part));

/** @param {FallingWall[]} falling */
export const repairsCard = (falling) => falling.length > 0 && h("section", { class: "card falling" },
  h("h2", null, t("Walls that could fall")),
  h("p", { class: "hint" }, t("These could fall on someone in a strong, rare earthquake. The chances are provisional.")),
  h("ul", { class: "sums", id: "repairs" }, falling.map((wall) =>
    h("li", null, h("span", null, wallName(wall)), h("b", null, chanceInWords(wall.probability))))));

/** @type {(walls: WallsFound) => Content} */
export const wallCards = ({ masonry, falling }) => [masonry && masonryCard(masonry), repairsCard(falling)];
