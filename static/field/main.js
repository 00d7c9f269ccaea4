// @ts-check
// Starts the app.

import { h, show } from "../js/dom.js";
import { button, card, refresh, whenRedrawing } from "./controls.js";
import { closeDialog } from "./dialogs.js";
import { uuid } from "./draft.js";
import { followServer } from "./following.js";
import { locateIfAllowed } from "./map/whereabouts.js";
import { whenMoved } from "./navigation.js";
import { draw, keepCurrent, view } from "./screens.js";
import { announce, onStatus, state } from "./state.js";
import { alerts, masthead } from "./status.js";
import { stopListening } from "./steps/position.js";
import { hasUnsaved, openStore } from "./store.js";
import { sync } from "./sync.js";
import { t } from "./words.js";

const WRITER = "quakescreen-field";

function drawStatus() {
  if (state.retired) return;
  refresh(document.getElementById("masthead"), masthead());
  refresh(document.getElementById("alerts"), alerts());
  keepCurrent();
}

function retire() {
  state.retired = true;
  stopListening();
  closeDialog();
  show(view, card(null, h("p", { id: "elsewhere" }, t("The form is open in another tab.")), button(t("Use it here"), () => location.reload())));
}

/** Two tabs would overwrite each other's drafts, so the newest takes over. */
async function claimDevice() {
  if (navigator.locks) {
    await new Promise((claimed) => navigator.locks.request(WRITER, { steal: true }, () => new Promise(() => claimed(null))).catch(retire));
    return;
  }
  // Locks need HTTPS, and iOS 15.4.
  addEventListener("storage", ({ key }) => key === WRITER && retire());
  try {
    localStorage.setItem(WRITER, uuid());
  } catch {
    // The store reports its own faults.
  }
}

async function prepareForOffline() {
  // eslint-disable-next-line compat/compat -- asked for only where it exists
  navigator.storage?.persist?.().then((granted) => {
    state.persistent = granted;
    announce();
  });
  if (!navigator.serviceWorker) return;
  const register = (/** @type {string} */ url) => navigator.serviceWorker.register(url).catch(() => {});
  register("/field/service-worker.js");
  await navigator.serviceWorker.ready;
  await register("/root-worker.js");
  state.offlineReady = true;
  announce();
}

function onMove() {
  if (!location.hash.startsWith("#edit")) stopListening();
  closeDialog();
  draw();
  view.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @param {MouseEvent} event The second tap of two would land on whatever the first has put there. */
function ignoreDoubleTap(event) {
  if (event.detail < 2 || /** @type {Element} */ (event.target).matches("#undo, .leaflet-bar *, textarea, input:not([type=checkbox], [type=radio])")) return;
  event.preventDefault();
  event.stopPropagation();
}

function catchUp() {
  locateIfAllowed();
  sync();
}

async function start() {
  await claimDevice();
  await openStore();
  whenRedrawing(draw);
  whenMoved(onMove);
  onStatus(drawStatus);
  addEventListener("click", ignoreDoubleTap, true);
  addEventListener("online", sync);
  addEventListener("offline", sync);
  addEventListener("beforeunload", (event) => state.storeFault && hasUnsaved() && event.preventDefault());
  document.addEventListener("visibilitychange", () => document.hidden || catchUp());
  draw();
  drawStatus();
  prepareForOffline();
  catchUp();
  followServer();
}

if (document.getElementById("too-old")?.hidden !== false) start();
