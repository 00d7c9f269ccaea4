// @ts-check
// Picking one floor's wall from six pictures, and applying it to other floors.

import { h, show } from "../../js/dom.js";
import { button, chips, optionsOf, svgAddress } from "../controls.js";
import { SIDES, copyOf, wallsOn } from "../draft.js";
import { edit } from "../editing.js";
import { setup } from "../state.js";
import { floorName, label, t } from "../words.js";

/** @import { Draft, Side } from "../types" */

/**
 * The server draws the walls, so that tablet, desk and paper show the same pictures.
 * @type {(code: string, size: "bay" | "storey") => HTMLElement}
 */
export function picture(code, size) {
  return h("img", { src: svgAddress(setup().pictures[code][size]), alt: "", draggable: "false" });
}

/** @param {string} code */
export function wallInWords(code) {
  const [opening, thickness] = code.split("-");
  return [label("opening", opening), thickness && label("thickness", thickness)].filter(Boolean).join(", ");
}

/** @param {Side} side */
export const sideName = (side) => (side === "front" ? t("Front") : t("Rear"));
/** @type {(opening: string, thickness: string) => string} */
const codeOf = (opening, thickness) => (opening === "OPEN" ? opening : `${opening}-${thickness}`);

/** @type {(draft: Draft) => string} Single brick only if all its other walls are: double has the larger deductions. */
function likelyThickness(draft) {
  const walls = SIDES.flatMap((side) => wallsOn(draft, side)).join();
  return walls.includes("-SW") && !walls.includes("-DW") ? "SW" : "DW";
}

/**
 * Stays open under the drawing. The three choices may be made in any order.
 * @type {(draft: Draft, side: Side, level: number, afterChange: () => void) => HTMLElement}
 */
export function picker(draft, side, level, afterChange) {
  let [opening, thickness = likelyThickness(draft)] = draft.walls[side][level]?.split("-") ?? [];
  let reach = "floor";
  /** As they were when the floor was tapped, so that a wider reach can be taken back. */
  const before = copyOf(draft.walls);

  function apply() {
    if (!opening) return;
    edit(draft, () => {
      draft.walls = copyOf(before);
      for (const each of reach === "building" ? SIDES : [side]) {
        const levels = reach === "floor" ? [level] : wallsOn(draft, each).keys();
        for (const at of levels) draft.walls[each][at] = codeOf(opening, thickness);
      }
    });
    for (const each of pictures.children) each.setAttribute("aria-pressed", each.id === `opening-${opening}`);
    afterChange();
  }
  /** @param {string} code */
  function chooseOpening(code) {
    opening = code;
    apply();
  }
  /** @param {string} code */
  function chooseReach(code) {
    reach = code;
    apply();
  }
  /** @param {string} code */
  function chooseThickness(code) {
    thickness = code;
    drawPictures();
    apply();
  }
  const pictures = h("div", { class: "wall-types" });
  const drawPictures = () => show(pictures, optionsOf("opening").map(([code, words]) =>
    button([picture(codeOf(code, thickness), "bay"), words, h("small", null, code)], () => chooseOpening(code),
      { id: `opening-${code}`, "aria-pressed": String(code === opening) })));
  drawPictures();

  const reaches = [["floor", t("This floor")], ["side", t("This whole side")], ["building", t("Front and rear, every floor")]];
  const title = `${sideName(side)}: ${floorName(level)}`;
  return h("section", { class: "card picker", "aria-label": title, tabindex: -1 },
    h("h2", null, title),
    pictures,
    h("div", { class: "picker-options" },
      chips("thickness", t("Thickness"), optionsOf("thickness"), (/** @type {string} */ code) => code === thickness, chooseThickness),
      chips("reach", t("Apply to"), reaches, (/** @type {string} */ code) => code === reach, chooseReach)));
}
