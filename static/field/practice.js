// @ts-check
// A few drawn buildings to practise on. Nothing here is stored or sent.

import { h } from "../js/dom.js";
import { button, buttonBar, card, chips, optionsOf, redraw } from "./controls.js";
import { SIDES } from "./draft.js";
import { leave } from "./navigation.js";
import { seenInWalls } from "./scoring/irregularities.js";
import { picture, sideName } from "./steps/wall_picker.js";
import { floorName, label, t } from "./words.js";

/** @import { Content, Side } from "./types" */
/** @typedef {Record<Side, string[]> & { asked: [Side, number] }} Building Its openings, from the ground up. */

/** @type {Building[]} */
const BUILDINGS = [
  { front: ["CW", "CW"], rear: ["CW", "CW"], asked: ["front", 1] },
  { front: ["OPEN", "FW"], rear: ["OPEN", "FW"], asked: ["front", 0] },
  { front: ["HO", "HO"], rear: ["HO", "HO"], asked: ["rear", 0] },
  { front: ["TO", "TO"], rear: ["FW", "FW"], asked: ["front", 1] },
  { front: ["CW", "CW", "QO"], rear: ["CW", "CW", "QO"], asked: ["rear", 2] },
];

/** @param {number} at */
const attemptAt = (at) => ({ at, opening: "", ticked: /** @type {Set<string>} */ (new Set()), checked: false });
let attempt = attemptAt(0);
/** @type {string[][]} The mistakes in each building, when it was first checked. */
let marks = [];

/** @type {(change: () => unknown) => void} */
function act(change) {
  change();
  redraw();
}

/** @type {(building: Building) => string[]} */
function mistakes(building) {
  const [side, level] = building.asked;
  const opening = building[side][level];
  /** @type {Record<string, string | false | undefined>} */
  const seen = seenInWalls(building);
  const wrongWall = attempt.opening === opening ? [] : [t("That wall is: %(wall)s.", { wall: label("opening", opening) })];
  return [...wrongWall, ...optionsOf("irregularity").flatMap(([kind, name]) => {
    if (Boolean(seen[kind]) === attempt.ticked.has(kind)) return [];
    const verdict = seen[kind] ? `${t("You missed: %(name)s.", { name })} ${seen[kind]}.` : t("It does not have: %(name)s.", { name });
    return [`${verdict} ${label("guide", kind)}`];
  })];
}

/** @type {(building: Building) => Content} */
function feedback(building) {
  const wrong = mistakes(building);
  return h("div", { class: wrong.length ? "notice warning" : "notice", id: "feedback", role: "status" },
    wrong.length ? wrong.map((words) => h("p", null, words)) : t("All correct."));
}

/** @param {number} at */
function moveTo(at) {
  marks = marks.slice(0, at);
  act(() => (attempt = attemptAt(at)));
  scrollTo(0, 0);
}

/** @param {Building} building */
function check(building) {
  marks[attempt.at] = mistakes(building);
  act(() => (attempt.checked = true));
  document.getElementById("feedback")?.scrollIntoView({ block: "nearest" });
}

/** @type {(words: string, onTap: () => void, id: string) => Content} */
const buttons = (words, onTap, id) => buttonBar(button(t("Close"), () => leave(), { id: "home" }), button(words, onTap, { class: "primary onward", id }));

const result = () => [
  h("h1", null, t("Practice")),
  card(t("Right the first time: %(right)s of %(all)s", { right: marks.filter((wrong) => !wrong.length).length, all: marks.length }),
    h("ol", { id: "marks" }, marks.map((wrong) => h("li", null, wrong.join(" ") || t("All correct."))))),
  buttons(t("Start again"), () => moveTo(0), "again"),
];

export function practice() {
  const building = BUILDINGS[attempt.at];
  if (!building) return result();
  const [side, level] = building.asked;
  const drawing = (/** @type {Side} */ each) => h("figure", null,
    building[each].map((opening) => picture(opening === "OPEN" ? opening : `${opening}-SW`, "storey")).reverse(), h("figcaption", null, sideName(each)));
  const choose = (/** @type {string} */ code) => act(() => (attempt.opening = code));
  const toggle = (/** @type {string} */ kind) => act(() => attempt.ticked.delete(kind) || attempt.ticked.add(kind));
  return [
    h("h1", null, `${t("Practice")} ${attempt.at + 1}/${BUILDINGS.length}`, h("small", null, t("Nothing here is stored or sent."))),
    card(null,
      h("div", { class: "guide" }, SIDES.map(drawing)),
      chips("wall", `${t("Which wall is this?")} ${sideName(side)}: ${floorName(level)}`, optionsOf("opening"), (/** @type {string} */ code) => code === attempt.opening, choose),
      chips("flaw", t("Which of these does the building have, if any?"), optionsOf("irregularity"), (/** @type {string} */ kind) => attempt.ticked.has(kind), toggle, "checkbox"),
      attempt.checked && feedback(building)),
    attempt.checked ? buttons(t("Next"), () => moveTo(attempt.at + 1), "next") : buttons(t("Check my answers"), () => check(building), "check"),
  ];
}
