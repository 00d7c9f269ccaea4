// Tap a floor of the front or rear, and pick its wall.

import { h, update } from "../../js/dom.js";
import { assessDraft } from "../assessment/assess.js";
import { button, card, folded, pairs, tick } from "../controls.js";
import { SIDES, wallsOn } from "../draft.js";
import { edit } from "../editing.js";
import { wallCards } from "../masonry/cards.js";
import { masonryStep } from "../masonry/step.js";
import { questionField, questionFields } from "../questions/fields.js";
import { isMeasurement, questionsOn } from "../questions/placing.js";
import { missingForScore } from "../readiness.js";
import { assessmentCard, engineersDetail, tableCard } from "../result.js";
import { state } from "../state.js";
import { floorName, label, t } from "../words.js";
import { gableCard } from "./gable.js";
import { picker, picture, sideName, wallInWords } from "./wall_picker.js";

// Most frames are weakest across, so these are never folded away.
const CROSS_WALLS = ["end_wall_count", "cross_wall_count", "cross_wall_mm"];
const NEXT_FRAME_MS = 16;

const wallWords = (code) => [`${wallInWords(code)} `, h("span", { class: "nowrap" }, `(${code})`)];

/** Redraws only the floors that changed: a cheap tablet must answer a tap at once. */
function drawFloors(draft, floors) {
  for (const floor of floors) {
    const code = draft.walls[floor.side][floor.level] ?? null;
    if (code === floor.drawn) continue;
    floor.drawn = code;
    update(floor.button,
      h("span", { class: code ? "storey" : "storey unset" }, picture(code ?? "OPEN", "storey")),
      h("span", { class: "storey-words" }, h("b", null, floorName(floor.level)), code ? wallWords(code) : t("Tap to choose")));
  }
}

export function elevations(draft, afterChange) {
  const floors = SIDES.flatMap((side) => wallsOn(draft, side).map((_, level) => (
    { side, level, button: button(null, () => select(side, level), { id: `${side}-${level}`, "aria-pressed": "false" }) })));
  const cards = Object.fromEntries(SIDES.map((side) => [side, h("section", { class: "card", "aria-label": sideName(side) },
    h("h2", null, sideName(side)),
    h("div", { class: "building" },
      h("div", { class: "roof" }),
      floors.filter((floor) => floor.side === side).map((floor) => floor.button).reverse(),
      h("div", { class: "ground" })))]));
  let open = h("p", { class: "hint picker" }, t("Tap a floor to choose its wall."));

  function select(side, level) {
    for (const floor of floors) floor.button.setAttribute("aria-pressed", floor.side === side && floor.level === level);
    open.remove();
    open = picker(draft, side, level, () => {
      drawFloors(draft, floors);
      afterChange();
    });
    cards[side].after(open);
    for (const each of SIDES) cards[each].classList.toggle("picking", each === side);
    open.focus({ preventScroll: true });
    for (const part of [open.querySelector(".wall-types"), cards[side]]) part.scrollIntoView({ block: "nearest" });
  }
  drawFloors(draft, floors);
  return h("div", { class: "side-by-side elevations" }, Object.values(cards), open);
}

function guide() {
  const example = (walls, side) => h("figure", null,
    [...walls].reverse().map((code) => picture(code, "storey")), h("figcaption", null, sideName(SIDES[side])));
  return folded("guide", t("How to recognise each irregularity"),
    Object.entries(state.setup.examples).map(([kind, sides]) => h("div", { class: "guide" },
      h("div", null, h("h3", null, label("irregularity", kind)), h("p", null, label("guide", kind))),
      sides.map(example))));
}

const confirmation = (draft) => tick("walls-checked", t("These walls were filled in for me. I have checked each against the building."),
  draft.wallsChecked, (on) => edit(draft, () => (draft.wallsChecked = on)));

export function wallsStep(draft) {
  const [answer, walls, sums] = [h("div", { class: "so-far", "aria-live": "polite" }), h("div", { class: "so-far" }), h("div")];
  const evidence = engineersDetail(sums);
  const score = [answer, walls, evidence];
  let result;
  function drawAnswer() {
    result = assessDraft(draft);
    update(answer, result ? assessmentCard(result) : card(null, h("p", null, `${t("Still needed")}: ${missingForScore(draft)[0][1]}`)));
  }
  function drawEvidence() {
    update(walls, result ? wallCards(result.walls) : []);
    update(sums, result ? tableCard(result) : []);
    evidence.hidden = !sums.firstChild;
  }
  function drawScore() {
    drawAnswer();
    // It lies further down the page, so it can wait until the tap has been painted.
    requestAnimationFrame(() => setTimeout(drawEvidence, NEXT_FRAME_MS));
  }
  drawAnswer();
  drawEvidence();
  if (draft.values.structure === "masonry") return masonryStep(draft, questionsOn(draft, "walls"), h("div", null, score), drawScore);
  const gable = draft.values.storeys === "1" && gableCard(draft, drawScore);
  const questions = questionsOn(draft, "walls", gable ? ["gable_height_m"] : []);
  const across = questions.filter(({ name }) => CROSS_WALLS.includes(name));
  const hasMiddle = Number(draft.values.column_rows) > 2 || draft.values.middle_wall;
  const along = questions.filter((each) => !across.includes(each) && (each.name !== "middle_wall" || hasMiddle));
  const [measured, others] = [along.filter(isMeasurement), along.filter((each) => !isMeasurement(each))];
  const live = Object.fromEntries(questions.map(({ name }) => [name, { afterTyping: drawScore }]));
  if (!wallsOn(draft, "front").length) return [gable, questions.length > 0 && card(t("Walls"), questionFields(draft, questions, live)), score];
  return [
    h("p", { class: "hint" }, label("help", "front_walls")),
    elevations(draft, drawScore),
    draft.prefilled && confirmation(draft),
    gable,
    answer,
    across.length > 0 && card(t("Cross walls"), pairs(across.map(({ name }) => questionField(draft, name, live[name])))),
    walls,
    others.length > 0 && card(null, questionFields(draft, others, live)),
    folded("wall-measurements", t("Measurements (optional)"), questionFields(draft, measured, live)),
    evidence,
    guide(),
  ];
}
