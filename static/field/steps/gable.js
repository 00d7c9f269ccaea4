// @ts-check
// The roof and gable of a building of one storey. Without them it cannot be called safe.

import { button, card, optionsOf, redraw } from "../controls.js";
import { setValue } from "../editing.js";
import { questionField } from "../questions/fields.js";
import { t } from "../words.js";

/** @import { Draft } from "../types" */

/** @type {(draft: Draft, afterTyping: () => void) => HTMLElement} The roof is free text in a sheet, and a choice here. */
export const roofField = (draft, afterTyping) => questionField(draft, "roof", { afterTyping, options: optionsOf("roof") });

/** @type {(draft: Draft, afterTyping: () => void) => HTMLElement} */
export function gableField(draft, afterTyping) {
  const hasNone = () => {
    setValue(draft, "gable_height_m", "0");
    redraw();
  };
  return questionField(draft, "gable_height_m", { afterTyping, below: button(t("It has no gable wall"), hasNone, { id: "no-gable" }) });
}

/** @type {(draft: Draft, afterTyping: () => void) => HTMLElement} */
export const gableCard = (draft, afterTyping) => card(t("Roof and gable"), roofField(draft, afterTyping), gableField(draft, afterTyping));
