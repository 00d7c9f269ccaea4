// A finger sketch of the plan, kept as strokes on a pad of 1000 by 600.

import { h, svg } from "../../js/dom.js";
import { button } from "../controls.js";
import { edit } from "../editing.js";
import { t } from "../words.js";

const [WIDTH, HEIGHT] = [1000, 600];
const SMALLEST_STEP = 4;
const MOST_POINTS = 20_000;

const pointsOf = (stroke) => [...stroke.slice(0, 2), ...stroke].join(" ");
const within = (value, most) => Math.max(0, Math.min(most, Math.round(value)));

export const sketchPicture = (strokes) => svg("svg", { class: "sketch", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": t("Plan sketch") },
  strokes.map((stroke) => svg("polyline", { points: pointsOf(stroke) })));

export function sketchPad(draft) {
  const pad = Object.assign(sketchPicture(draft.sketch), { id: "sketch" });
  let drawing = null;
  // Until it is switched on, a finger on the pad scrolls the page.
  const isOn = () => pad.classList.contains("on");
  const toggle = button(t("Draw"), () => {
    pad.classList.toggle("on");
    toggle.textContent = isOn() ? t("Stop drawing") : t("Draw");
  }, { id: "draw" });

  function extend(event) {
    if (drawing?.pointer !== event.pointerId || drawing.stroke.length >= drawing.room) return;
    const box = pad.getBoundingClientRect();
    const x = within((event.clientX - box.left) / box.width * WIDTH, WIDTH);
    const y = within((event.clientY - box.top) / box.height * HEIGHT, HEIGHT);
    const [lastX, lastY] = drawing.stroke.slice(-2);
    if (Math.hypot(x - lastX, y - lastY) < SMALLEST_STEP) return;
    drawing.stroke.push(x, y);
    drawing.line.setAttribute("points", pointsOf(drawing.stroke));
  }
  function end(event) {
    if (drawing?.pointer !== event.pointerId) return;
    if (drawing.stroke.length) edit(draft, ({ sketch }) => sketch.push(drawing.stroke));
    else drawing.line.remove();
    drawing = null;
  }
  pad.addEventListener("pointerdown", (event) => {
    if (drawing || !isOn()) return;
    pad.setPointerCapture(event.pointerId);
    const room = 2 * MOST_POINTS - draft.sketch.flat().length;
    drawing = { pointer: event.pointerId, stroke: [], room, line: pad.appendChild(svg("polyline")) };
    extend(event);
  });
  pad.addEventListener("pointermove", extend);
  pad.addEventListener("pointerup", end);
  pad.addEventListener("pointercancel", end);

  function undo() {
    if (draft.sketch.length) edit(draft, ({ sketch }) => sketch.pop());
    pad.lastElementChild?.remove();
  }
  return h("div", { class: "sketch-pad" }, pad,
    h("div", null,
      h("p", { class: "hint" }, t("Draw the outline from above. Mark the stairs and the front.")),
      h("div", { class: "actions" }, toggle, button(t("Undo"), undo, { id: "undo" }))));
}
