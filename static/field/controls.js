// The form's controls. Typing saves without redrawing, so that the keyboard stays where it is.

import { h, show } from "../js/dom.js";
import { state } from "./state.js";
import { label } from "./words.js";

let drawView = () => {};
export const whenRedrawing = (draw) => (drawView = draw);
export const redraw = () => drawView();

/** Leaves an element alone if nothing in it has changed, so that a tap in progress still lands. */
export function refresh(element, content) {
  const next = h("div", null, content);
  if (next.innerHTML !== element?.innerHTML) show(element, [...next.childNodes]);
}

const addresses = new Map();
export function svgAddress(source) {
  if (!addresses.has(source)) addresses.set(source, URL.createObjectURL(new Blob([source], { type: "image/svg+xml" })));
  return addresses.get(source);
}

export const isPhone = () => matchMedia("(max-width: 40rem)").matches;
export const card = (title, ...children) => h("section", { class: "card" }, title && h("h2", null, title), children);
export const grid = (...children) => h("div", { class: "field-grid" }, children);
export const pairs = (...children) => h("div", { class: "side-by-side pairs" }, children);
export const button = (words, onclick, attributes) => h("button", { type: "button", onclick, ...attributes }, words);
export const buttonBar = (...buttons) => h("div", { class: "step-buttons" }, h("div", { class: "page" }, buttons));
export const field = (title, control, ...notes) =>
  h("div", { class: "field" }, h("label", { for: control.id }, title), control, notes);

const opened = new Set();
export function folded(id, title, ...children) {
  const ontoggle = ({ target }) => (target.open ? opened.add(id) : opened.delete(id));
  return h("details", { class: "card", open: opened.has(id), ontoggle }, h("summary", { id }, title), children);
}

export function input(id, value, onInput, attributes) {
  const tag = attributes?.rows ? "textarea" : "input";
  const control = h(tag, { id, autocomplete: "off", oninput: () => onInput(control.value), ...attributes });
  return Object.assign(control, { value: value ?? "" });
}

export function select(id, options, value, onChoose) {
  const known = options.some(([code]) => code === value) ? options : [...options, [value, value]];
  return h("select", { id, onchange: ({ target }) => onChoose(target.value) },
    known.map(([code, words]) => h("option", { value: code, selected: code === value }, words)));
}

export const optionsOf = (group, codes = Object.keys(state.setup.labels[group])) =>
  codes.map((code) => [code, label(group, code)]);

/** Large buttons that are radio buttons or tick boxes underneath. */
export function chips(id, title, options, isOn, onTap, type = "radio") {
  return h("fieldset", { class: "field" }, h("legend", null, title),
    h("div", { class: "chips" }, options.map(([code, words]) =>
      h("label", null,
        h("input", { type, name: id, id: `${id}-${code}`, checked: isOn(code), onchange: () => onTap(code) }),
        words))));
}

export const tick = (id, words, checked, onTick) => h("div", { class: "field" }, h("label", { class: "tick" },
  h("input", { type: "checkbox", id, checked, onchange: ({ target }) => onTick(target.checked) }), words));
