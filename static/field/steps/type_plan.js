// @ts-check
// A building of a type plan: pick the plan by its picture, then confirm or correct what can be seen.

import { h, show } from "../../js/dom.js";
import { button, card, pairs, redraw } from "../controls.js";
import { SEEN_OF_A_PLAN, draftOfPlan, isFrame } from "../draft.js";
import { edit } from "../editing.js";
import { swap } from "../navigation.js";
import { questionField } from "../questions/fields.js";
import { planOf, typePlans, unlikePlan } from "../questions/type_plans.js";
import { currentSurveys, myDrafts } from "../state.js";
import { label, t } from "../words.js";
import { countField } from "./frame.js";
import { gableField, roofField } from "./gable.js";
import { photoPrompts } from "./photo_prompts.js";
import { picture } from "./wall_picker.js";
import { elevations } from "./walls.js";

/** @import { Content, Draft, TypePlan } from "../types" */

/** @param {TypePlan} plan With no photo, its front is drawn. */
function pictureOf(plan) {
  const { front } = draftOfPlan(plan).walls;
  const drawn = () => (front.length ? front : ["CW-DW"]).map((/** @type {string} */ code) => picture(code, "storey")).reverse();
  return h("span", { class: plan.picture ? "plan-picture" : "plan-picture drawn" }, plan.picture ? h("img", { src: plan.picture, alt: "" }) : drawn());
}

/** @type {(start: (draft: Draft) => void) => Content} Those that this device has met most come first. */
export function planChoices(start) {
  const met = [...myDrafts().map(({ values }) => values.type_plan), ...currentSurveys().map(({ row }) => row.type_plan)];
  const uses = (/** @type {TypePlan} */ { code }) => met.filter((each) => each === code).length;
  const plans = [...typePlans()].sort((a, b) => uses(b) - uses(a));
  return plans.length > 0 && [
    h("h3", null, t("Or its type plan")),
    h("div", { class: "plans", id: "plans" }, plans.map((plan) => (
      button([pictureOf(plan), plan.name, h("small", null, plan.code)], () => start(draftOfPlan(plan)), { "data-plan": plan.code })))),
  ];
}

/** @type {(draft: Draft, next: string) => HTMLElement} */
export function confirmButton(draft, next) {
  function confirm() {
    edit(draft, () => (draft.wallsChecked = true));
    swap(next);
  }
  return button(t("All checked"), confirm, { class: "primary", id: "confirm-plan" });
}

/** @type {(draft: Draft, plan: TypePlan | undefined) => void} The whole form folds some answers away, where they would be sent unchecked. */
function leavePlan(draft, plan) {
  const { values: given } = plan && !draft.wallsChecked ? draftOfPlan(plan) : { values: {} };
  const unchecked = SEEN_OF_A_PLAN.filter((name) => !["structure", "storeys", "column_rows"].includes(name) && draft.values[name] === given[name]);
  edit(draft, () => {
    for (const name of unchecked) delete draft.values[name];
    draft.byPlan = false;
  });
  redraw();
}

/** @param {Draft} draft */
export function planStep(draft) {
  const plan = planOf(draft);
  const match = h("div", { id: "plan-match", role: "status" });
  function compare() {
    const unlike = plan ? unlikePlan(draft, plan).map((name) => label("column", name)) : [];
    show(match, unlike.length > 0 && h("p", { class: "notice warning" },
      t("It differs from its type plan, and so takes nothing from it: %(question)s.", { question: unlike.join(", ") })));
  }
  compare();
  // A gable of one storey must be seen, whatever the plan says of it.
  const isAsked = (/** @type {string} */ name) => name in draft.values || (draft.values.storeys === "1" && ["roof", "gable_height_m"].includes(name));
  /** @type {Record<string, (draft: Draft, afterTyping: () => void) => Content>} */
  const drawnOtherwise = {
    structure: () => null,
    storeys: () => countField(draft, "storeys", ["1", "2", "3"]),
    column_rows: () => countField(draft, "column_rows", ["2", "3"]),
    roof: roofField,
    gable_height_m: gableField,
  };
  const fields = SEEN_OF_A_PLAN.filter(isAsked).map((name) => (
    name in drawnOtherwise ? drawnOtherwise[name](draft, compare) : questionField(draft, name, { afterTyping: compare, asMenu: true })));
  return [
    h("section", { class: "card chosen-plan" }, plan && pictureOf(plan),
      h("div", null, h("h2", null, plan?.name ?? draft.values.type_plan, h("small", null, label("structure", draft.values.structure))),
        h("p", { class: "hint" }, t("Check each of these against the building, and correct any that differs.")))),
    isFrame(draft) && elevations(draft, compare),
    card(null, pairs(fields)),
    match,
    card(t("Photos"), photoPrompts(draft)),
    h("p", null, button(t("Use the whole form"), () => leavePlan(draft, plan), { id: "whole-form" })),
  ];
}
