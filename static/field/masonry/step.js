// @ts-check
// The walls of a masonry block: its questions, with the answer kept up to date beside them.

import { h } from "../../js/dom.js";
import { card } from "../controls.js";
import { questionField } from "../questions/fields.js";
import { setup } from "../state.js";
import { gableField, roofField } from "../steps/gable.js";
import { label } from "../words.js";

/** @import { Draft, Question } from "../types" */

/** @type {(draft: Draft, questions: Question[], answer: HTMLElement, afterTyping: () => void) => HTMLElement} */
export function masonryStep(draft, questions, answer, afterTyping) {
  // Storeys were asked in the step before.
  const calculated = Object.keys(setup().masonry.unknown).filter((name) => name !== "storeys");
  const names = new Set([...calculated, ...questions.map(({ name }) => name)]);
  /** @type {Record<string, typeof roofField>} */
  const drawnOtherwise = { roof: roofField, gable_height_m: gableField };
  const fields = [...names].map((name) => drawnOtherwise[name]?.(draft, afterTyping) ?? questionField(draft, name, { afterTyping }));
  return h("div", { class: "masonry-step" }, card(label("structure", "masonry"), fields), answer);
}
