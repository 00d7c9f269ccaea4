// @ts-check
// The steps around one draft.

import { h } from "../js/dom.js";
import { button, buttonBar } from "./controls.js";
import { store } from "./editing.js";
import { leave } from "./navigation.js";
import { readComment } from "./returns.js";
import { state } from "./state.js";
import { frameStep } from "./steps/frame.js";
import { hazardsStep } from "./steps/hazards.js";
import { MEASURE, measuringForm } from "./steps/measuring.js";
import { notEnteredForm } from "./steps/not_entered.js";
import { placeStep } from "./steps/place.js";
import { finishButton, scoreStep } from "./steps/score.js";
import { confirmButton, planStep } from "./steps/type_plan.js";
import { wallsStep } from "./steps/walls.js";
import { inPlainWords } from "./summary.js";
import { t } from "./words.js";

/** @import { Content, Draft } from "./types" */
/** @typedef {[name: string, title: string, draw: (draft: Draft) => Content]} Step */

/** @type {(draft: Draft) => Step[]} */
const structureSteps = (draft) => (draft.byPlan
  ? [["frame", t("Type plan"), planStep]]
  : [["frame", t("Structure"), frameStep], ["walls", t("Walls"), wallsStep]]);

/** @type {(draft: Draft) => Step[]} */
const stepsOf = (draft) => [
  ["place", t("Building"), placeStep],
  ...structureSteps(draft),
  ["hazards", t("Hazards"), hazardsStep],
  ["score", t("Result"), scoreStep],
];

/** @type {(draft: Draft, step: string) => void} Moving about is no change to the survey. */
function remember(draft, step) {
  if (draft.step === step) return;
  draft.step = step;
  if (state.drafts.has(draft.key)) store(draft);
}

/** @type {(draft: Draft, wanted?: string) => Content} With no step named, the one where it was left. */
export function form(draft, wanted = draft.step) {
  const all = stepsOf(draft);
  const at = Math.max(0, all.findIndex(([name]) => name === (draft.byPlan && wanted === "walls" ? "frame" : wanted)));
  const onePage = wanted === MEASURE ? measuringForm : draft.short && notEnteredForm;
  const link = (/** @type {number} */ place) => `#edit/${draft.key}/${all[place][0]}`;
  const comment = readComment(draft);
  if (!draft.short) remember(draft, wanted === MEASURE ? MEASURE : all[at][0]);
  // Finish and Confirm are not where Next was, so that a second tap on Next can do neither.
  function onward() {
    if (onePage || at === all.length - 1) return finishButton(draft);
    if (all[at][2] === planStep && !draft.wallsChecked) return confirmButton(draft, link(at + 1));
    return h("a", { class: "button primary onward", href: link(at + 1), id: "next" }, t("Next"));
  }
  return [
    h("h1", { class: "form-title" }, draft.values.building_name || draft.values.building_id || t("New building"), " ", draft.school?.name && h("small", null, draft.school.name)),
    !onePage && h("nav", { class: "steps", "aria-label": t("Steps") }, all.map(([name, title], place) =>
      h("a", { href: link(place), id: `step-${name}`, "aria-current": place === at ? "step" : null, "aria-label": `${place + 1} ${title}` },
        h("b", null, place + 1), h("span", null, title)))),
    draft.isSecond && h("p", { class: "notice", id: "second" }, h("b", null, t("Second screening")), ". ",
      t("Record only what you see yourself. Do not ask what the first screener found.")),
    comment && h("p", { class: "notice warning" }, `${t("Returned")}: ${comment}`),
    draft.state === "refused" && h("p", { class: "notice error" }, inPlainWords(draft.problem)),
    (onePage || all[at][2])(draft),
    buttonBar(button(t("Close"), () => leave(), { id: "home" }), onward()),
  ];
}
