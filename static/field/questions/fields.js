// @ts-check
// The control for a question, from its declaration alone.

import { h } from "../../js/dom.js";
import { button, chips, field, grid, input, isPhone, redraw, select } from "../controls.js";
import { listed } from "../draft.js";
import { setValue } from "../editing.js";
import { setup } from "../state.js";
import { label, t } from "../words.js";
import { NONE_SEEN, numberParts, questionNamed, readAnswer } from "./reading.js";

/** @import { Content, Draft, Question } from "../types" */
/** @typedef {{ options?: string[][], exclusive?: string[][], asMenu?: boolean, isNeeded?: boolean, afterTyping?: () => void, below?: Content }} Extras */
/** @typedef {(draft: Draft, question: Question, extras: Extras) => HTMLElement} Control */

const MOST_CHIPS = 6;
const MOST_CHIPS_ON_A_PHONE = 5;
/** These are easily answered wrongly without their hint. */
const ALWAYS_EXPLAINED = ["danger_now", "zone", "school_buildings", "pupils", "column_rows"];
/** @type {Set<string>} The questions whose help has been opened. */
const helped = new Set();

/** @type {(draft: Draft, question: Question, value: string) => void} */
function choose(draft, { name }, value) {
  setValue(draft, name, value);
  redraw();
}

/** @type {(question: Question, stored: string[], extras: Extras) => string[][]} With any stored answer that is not offered. */
function optionsFor({ name, kind, offered }, stored, extras) {
  const usual = kind === "yes_no" ? [["yes", t("Yes")], ["no", t("No")]] : offered.map((code) => [code, label(name, code)]);
  const options = extras.options ?? usual;
  const others = stored.filter((code) => code && !options.some(([each]) => each === code));
  return [...options, ...others.map((code) => [code, label(name, code)])];
}

/** @type {Control} */
function oneChoice(draft, question, extras) {
  const { name } = question;
  const value = draft.values[name] ?? "";
  const options = optionsFor(question, [value], extras);
  const onChoose = (/** @type {string} */ code) => choose(draft, question, code);
  if (extras.asMenu || options.length > (isPhone() ? MOST_CHIPS_ON_A_PHONE : MOST_CHIPS)) return field(t(question.label), select(name, [["", t("Not known")], ...options], value, onChoose));
  const group = chips(name, t(question.label), options, (/** @type {string} */ code) => code === value, onChoose);
  if (value && !question.blank && !extras.isNeeded) group.lastChild.append(button(t("Clear"), () => onChoose(""), { class: "quiet", id: `${name}-clear` }));
  return group;
}

/** @type {Control} */
function severalChoices(draft, question, extras) {
  /** @type {string[]} */
  const chosen = listed(draft.values[question.name]);
  const ticked = chosen.filter((code) => code !== NONE_SEEN);
  const options = optionsFor(question, ticked, extras);
  if (question.checklist) options.push([NONE_SEEN, t("None seen")]);
  /** @param {string} code */
  function toggle(code) {
    const cleared = extras.exclusive?.find((group) => group.includes(code) && !chosen.includes(code)) ?? [code];
    const others = code === NONE_SEEN ? [] : ticked.filter((each) => !cleared.includes(each));
    choose(draft, question, (chosen.includes(code) ? others : [...others, code]).join("; "));
  }
  return chips(question.name, t(question.label), options, (/** @type {string} */ code) => chosen.includes(code), toggle, "checkbox");
}

/** @type {(question: Question) => Record<string, string | number>} */
function boxAttributes({ kind, whole, most }) {
  if (kind === "date") return { type: "date" };
  if (kind === "text") return { maxlength: most };
  if (kind === "paragraphs") return { maxlength: most, rows: 3 };
  return { inputmode: whole ? "numeric" : "decimal" };
}

/** @type {(draft: Draft, question: Question, extras: Extras, onInput: (text: string) => void) => HTMLElement} */
function oneBox(draft, question, _, onInput) {
  return field(t(question.label), input(question.name, draft.values[question.name], onInput, boxAttributes(question)));
}

/** @type {typeof oneBox} A box for each number, because a number pad has no "x" or "/". */
function boxForEachNumber(draft, question, _, onInput) {
  const { name, joiner, counts: [fewest, most] } = question;
  const parts = numberParts(question, draft.values[name] ?? "");
  const room = Math.min(most, (question.by_storey && Number(draft.values.storeys)) || most);
  const row = h("div", { class: "numbers" });
  function addBox(/** @type {number} */ place) {
    const attributes = { ...boxAttributes(question), "aria-label": `${t(question.label)} ${place + 1}` };
    const typed = (/** @type {string} */ text) => {
      parts[place] = text.trim();
      const used = Array.from(parts, (part) => part ?? "");
      while (used[used.length - 1] === "") used.pop();
      onInput(used.join(joiner));
      if (text && place + 1 < room && !row.querySelector(`#${name}-${place + 2}`)) addBox(place + 1);
    };
    if (place) row.append(joiner === "x" ? "×" : joiner);
    row.append(input(place ? `${name}-${place + 1}` : name, parts[place], typed, attributes));
  }
  const shown = Math.max(fewest, parts.length, Math.min(room, parts.filter(Boolean).length + 1));
  for (let place = 0; place < shown; place += 1) addBox(place);
  return h("div", { class: "field" }, h("label", { for: name }, t(question.label)), row);
}

/** @type {(name: string, element: HTMLElement) => void} Only a phone shows this button, and folds the help away. */
function foldHelp(name, element) {
  const toggle = button("?", () => {
    if (!helped.delete(name)) helped.add(name);
    toggle.setAttribute("aria-expanded", helped.has(name));
  }, { class: "help", id: `${name}-how`, "aria-label": t("How to tell"), "aria-expanded": String(helped.has(name)) });
  element.classList.add("with-help");
  element.firstElementChild?.after(toggle);
}

/** @type {(name: string, element: HTMLElement) => HTMLElement} Adds how to tell, in a picture and a line. */
export function explained(name, element) {
  const { help, picture, kind, section } = questionNamed(name);
  const line = help && h("div", { class: "hint", id: `${name}-help` }, t(help));
  const isList = element.matches("fieldset");
  if (picture) element.firstElementChild?.after(h("img", { class: "how-to-tell", src: picture, alt: "" }));
  // Under a long list it would be read too late.
  if (line && isList && kind !== "yes_no") element.querySelector(".chips")?.before(line);
  else if (line) element.append(line);
  if (picture || (line && !ALWAYS_EXPLAINED.includes(name))) foldHelp(name, element);
  element.classList.toggle("wide", Boolean(picture) || kind === "paragraphs" || (isList && section !== "place"));
  return element;
}

/**
 * Typing saves without redrawing, so that the keyboard stays where it is.
 * @param {Draft} draft
 * @param {string} name
 * @param {Extras} extras
 */
export function questionField(draft, name, extras = {}) {
  const question = questionNamed(name);
  const problem = h("div", { class: "problem", id: `${name}-problem` });
  const onInput = (/** @type {string} */ text) => {
    setValue(draft, name, text);
    check();
    extras.afterTyping?.();
  };
  /** @type {Partial<Record<Question["kind"], typeof oneBox>>} */
  const controls = { yes_no: oneChoice, choice: oneChoice, several: severalChoices, numbers: boxForEachNumber };
  const element = (controls[question.kind] ?? (extras.options ? oneChoice : oneBox))(draft, question, extras, onInput);
  function check() {
    problem.textContent = readAnswer(draft, question).problem ?? "";
    for (const box of element.querySelectorAll("input, select, textarea")) {
      box.setAttribute("aria-describedby", question.help ? `${problem.id} ${name}-help` : problem.id);
      box.setAttribute("aria-invalid", String(Boolean(problem.textContent)));
    }
  }
  check();
  element.append(problem);
  const decidesOthers = setup().questions.some(({ shown_when: when }) => name in when);
  if (decidesOthers && !controls[question.kind]) element.addEventListener("change", () => setTimeout(redraw));
  explained(name, element);
  if (extras.below) element.append(h("div", { class: "below" }, extras.below));
  return element;
}

/** @type {(draft: Draft, questions: Question[], extras?: Record<string, Extras>) => HTMLElement | false} */
export const questionFields = (draft, questions, extras = {}) =>
  questions.length > 0 && grid(questions.map(({ name }) => questionField(draft, name, extras[name])));
