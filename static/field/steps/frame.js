// @ts-check
// The structure, a sketch and photos.

import { h } from "../../js/dom.js";
import { card, chips, field, folded, input, isPhone, optionsOf, redraw } from "../controls.js";
import { isFrame } from "../draft.js";
import { edit, setValue } from "../editing.js";
import { explained, questionFields } from "../questions/fields.js";
import { isMeasurement, questionsOn } from "../questions/placing.js";
import { setup } from "../state.js";
import { label, t } from "../words.js";
import { photoPrompts } from "./photo_prompts.js";
import { sketchPad } from "./sketch.js";

/** @import { Content, Draft } from "../types" */

/** @type {(draft: Draft, name: string, usual: string[]) => Content} The usual counts as buttons, and a box for any other. */
export function countField(draft, name, usual) {
  const value = draft.values[name];
  const other = value !== undefined && !usual.includes(value);
  const options = [...usual.map((count) => [count, count]), ["other", t("Other")]];
  const choose = (/** @type {string} */ code) => {
    setValue(draft, name, code === "other" ? "" : code);
    redraw();
  };
  const type = (/** @type {string} */ text) => setValue(draft, name, text);
  return h("div", null,
    explained(name, chips(name, label("column", name), options, (/** @type {string} */ code) => code === (other ? "other" : value), choose)),
    other && field(t("How many?"), input(`${name}-count`, value, type, { inputmode: "numeric" })));
}

/** @type {(draft: Draft, structure: string) => Content} */
function structureField(draft, structure) {
  const choose = (/** @type {string} */ code) => {
    edit(draft, () => Object.assign(draft.values, { structure: code, fema_type: "" }));
    redraw();
  };
  const isOn = (/** @type {string} */ code) => code === structure;
  return explained("structure", chips("structure", label("column", "structure"), optionsOf("structure"), isOn, choose));
}

/** @param {Draft} draft */
export function frameStep(draft) {
  const structure = draft.values.structure || "rc_frame";
  const questions = questionsOn(draft, "frame", ["structure", "storeys", "column_rows"]);
  const types = optionsOf("fema_type", setup().p154.types_of[structure]).map(([code, words]) => [code, `${code}: ${words}`]);
  const inSection = (/** @type {string} */ name) => questions.filter(({ section }) => section === name);
  const extras = { fema_type: { options: types }, p154_modifiers: { exclusive: setup().p154.exclusive_modifiers } };
  const fieldsIn = (/** @type {string} */ name) => questionFields(draft, inSection(name), extras);
  const others = [...new Set(questions.map(({ section }) => section))].filter((name) => name !== "structure");
  // The school table makes P-154 a second opinion.
  const byTable = isFrame(draft) && ["2", "3", undefined].includes(draft.values.storeys);
  const isFolded = (/** @type {string} */ name) => name === "engineer" || (name === "general" && (byTable || isPhone()));
  return [
    card(null,
      structureField(draft, structure),
      h("div", { class: "side-by-side" },
        countField(draft, "storeys", ["1", "2", "3"]), isFrame(draft) && countField(draft, "column_rows", ["2", "3"])),
      questionFields(draft, inSection("structure").filter((question) => !isMeasurement(question)))),
    others.filter((name) => !isFolded(name)).map((name) => card(label("section", name), fieldsIn(name))),
    card(t("Photos"), photoPrompts(draft)),
    card(t("Plan sketch"), sketchPad(draft)),
    folded("measurements", t("Measurements and roof (optional)"), questionFields(draft, inSection("structure").filter(isMeasurement))),
    others.filter(isFolded).map((name) => folded(name, label("section", name), fieldsIn(name))),
  ];
}
