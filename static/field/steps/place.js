// The school and the building.

import { h, show } from "../../js/dom.js";
import { idKey, offeredId, placeAt } from "../building_ids.js";
import { button, card, field, folded, grid, input, redraw, select, tick } from "../controls.js";
import { uuid } from "../draft.js";
import { edit } from "../editing.js";
import { siteQuestions } from "../questions/copying.js";
import { questionField, questionFields } from "../questions/fields.js";
import { questionsOn } from "../questions/placing.js";
import { typePlans } from "../questions/type_plans.js";
import { describe, schoolById, schoolSearch } from "../schools.js";
import { notBegun } from "../second_screenings.js";
import { lookUpSchool } from "../sent_surveys.js";
import { currentSurveys, myDrafts, state } from "../state.js";
import { COUNT, countDoubt } from "../visit/count.js";
import { districtName, label, t } from "../words.js";
import { position } from "./position.js";

function setSchool(draft, school) {
  edit(draft, () => {
    // They were said of the other school. A survey that is only being refiled keeps its own.
    if (draft.school && !draft.opened) siteQuestions().forEach(({ name }) => delete draft.values[name]);
    placeAt(draft, school);
  });
  redraw();
}

function search(draft) {
  const finder = schoolSearch((school) => setSchool(draft, school));
  const own = state.setup.districts.filter((district) => district.own);
  const add = () => setSchool(draft, {
    id: uuid(), name: finder.querySelector("input").value.trim(), censusNo: "", district: own.length === 1 ? own[0].code : "", isNew: true,
  });
  return [finder, own.length > 0 && button(t("Add a school that is not listed"), add, { class: "quiet", id: "add-school" })];
}

function newSchool(draft) {
  const set = (name) => (value) => edit(draft, ({ school }) => (school[name] = value));
  const districts = state.setup.districts.filter(({ own }) => own).map((each) => [each.code, districtName(each)]);
  return grid(
    field(label("column", "school"), input("school", draft.school.name, set("name"), { maxlength: 200 })),
    field(label("column", "census_no"), input("census_no", draft.school.censusNo, set("censusNo"), { inputmode: "numeric", maxlength: 8 })),
    field(label("column", "district"), select("district", [["", ""], ...districts], draft.school.district, set("district"))));
}

function chosen(draft) {
  const known = schoolById(draft.school.id);
  const surveyed = h("div");
  const list = () => {
    const here = currentSurveys().filter((each) => each.school_id === draft.school?.id && each.id !== draft.surveyId);
    show(surveyed, here.length > 0 && folded("surveyed-here", `${t("Already surveyed here:")} ${here.length}`, h("div", { class: "actions" },
      here.map((survey) => h("a", { class: "button quiet", href: `#open/${survey.id}` }, survey.building_name || survey.building_id)))));
  };
  list();
  if (known) lookUpSchool(known.id).then(list);
  return [
    draft.school.isNew && !known ? newSchool(draft) : h("p", { class: "lead" }, draft.school.name, h("small", null, describe(known ?? draft.school))),
    surveyed,
    !draft.isSecond && button(t("Choose another school"), () => setSchool(draft, null), { id: "change-school" }),
  ];
}

export const schoolCard = (draft, ...more) => card(t("School"), draft.school ? chosen(draft) : search(draft), more);

function countField(draft) {
  const doubted = h("div", { id: "count-doubt" });
  function report() {
    const doubt = countDoubt({ ...draft, vouchedCount: "" });
    const vouch = (on) => edit(draft, () => (draft.vouchedCount = on ? draft.values[COUNT] : ""));
    show(doubted, doubt && h("div", { class: "notice warning" }, doubt, tick("count-right", t("Yes, I have counted them"), !countDoubt(draft), vouch)));
  }
  report();
  return [grid(questionField(draft, COUNT, { afterTyping: report })), doubted];
}

export function placeStep(draft) {
  const taken = h("p", { class: "caution", role: "status" });
  function checkId() {
    const others = currentSurveys().map((survey) => [survey.id, survey.building_id])
      .concat(notBegun().map((each) => [each.id, each.building_id]))
      .concat(myDrafts().map((other) => [other.surveyId, other.values.building_id]));
    const key = idKey(draft.values.building_id);
    const clash = key && !draft.isSecond && others.some(([id, code]) => id !== draft.surveyId && idKey(code) === key);
    taken.textContent = clash ? t("Another building has this ID. Both will be flagged for a reviewer.") : "";
  }
  checkId();
  const settled = [...draft.isSecond ? ["building_id", "building_name"] : [], ...draft.byPlan ? ["type_plan"] : []];
  const questions = questionsOn(draft, "place", ["latitude", "longitude", "gps_accuracy_m", COUNT, ...settled]);
  const plans = typePlans().map(({ code, name }) => [code, `${code}: ${name}`]);
  const fields = questionFields(draft, questions,
    { building_id: { afterTyping: checkId }, zone: { asMenu: true }, type_plan: plans.length ? { options: plans, asMenu: true } : {} });
  const idBox = fields.querySelector("#building_id");
  if (idBox?.value === offeredId(draft)) {
    idBox.after(h("div", { class: "hint" }, t("If the building already has an ID, type it over this one.")));
    idBox.addEventListener("click", () => idBox.select(), { once: true });
  }
  return [
    schoolCard(draft, draft.school && !draft.countKnown && h("div", { class: "below" }, countField(draft))),
    card(t("Building"), fields, taken),
    card(t("Position"), position(draft)),
  ];
}
