// The bar at the top, and warnings that must be seen on every screen.

import { h, icon } from "../js/dom.js";
import { button, redraw, select } from "./controls.js";
import { closeButton, confirm, dialog } from "./dialogs.js";
import { saveUnsent } from "./outbox.js";
import { announce, myUnsent, state } from "./state.js";
import { signOut, sync } from "./sync.js";
import { language, setLanguage, t } from "./words.js";

export const signInLink = () => h("a", { class: "button primary", id: "sign-in", href: "/sign-in/?next=/field/" }, t("Sign in"));

function askToSignOut() {
  const words = t("Unsent work stays on this device. You will need a network to sign in again.");
  confirm(t("Sign out"), words, t("Sign out"), signOut);
}

function menu() {
  dialog(state.setup.person.name, h("div", { class: "actions" },
    state.connection === "online" && h("a", { class: "button", href: "/" }, t("Lists and reports")),
    button(t("Sign out"), askToSignOut, { id: "sign-out" }),
    closeButton()));
}

function chooseLanguage(code) {
  setLanguage(code);
  announce();
  redraw();
  sync(); // the server words its own refusals
}

export function masthead() {
  const { setup } = state;
  const languages = setup && select("language", Object.entries(setup.languages), language in setup.languages ? language : "en", chooseLanguage);
  languages?.setAttribute("aria-label", t("Language"));
  const network = state.connection === "offline" ? t("No network") : state.connection === "online" && t("Online");
  return [
    setup?.demo && h("p", { class: "demo-banner" }, t("Demonstration data")),
    h("div", { class: "masthead" }, h("div", { class: "page" },
      h("a", { class: "brand", href: "#", "aria-label": t("Your surveys") },
        h("img", { src: "/static/img/logo.svg", alt: "", width: 32, height: 32 }), h("span", null, "QuakeScreen")),
      setup && [
        h("p", { class: "who" }, h("b", { id: "person" }, setup.person.name),
          h("small", { id: "network", class: state.connection }, network, state.offlineReady && h("span", { class: "ready" }, network && " · ", t("Ready for offline work")))),
        languages,
        button(icon("person"), menu, { class: "quiet", id: "menu", "aria-label": t("Menu") }),
      ])),
  ];
}

export function alerts() {
  const alert = (id, kind, words, action) => h("div", { id, class: `notice ${kind}` }, h("p", null, words), action);
  const fault = state.storeFault === "full"
    ? t("This device is full, and your latest changes are not saved. Keep this page open. Free some space, or save your work to a file.")
    : t("This device's storage has failed, and your latest changes are not saved. Keep this page open, and save your work to a file.");
  return [
    state.storeFault && alert("store-fault", "error", fault, myUnsent().length > 0 && button(t("Save to a file"), saveUnsent)),
    !isSecureContext && alert("insecure", "warning", t("This page is not on HTTPS, so offline mode, photos and GPS cannot work. Ask your IT unit for the HTTPS address.")),
    state.setup && state.connection === "signed-out" && alert("expired", "warning", t("Your sign-in has expired. You can go on working; sign in to send."), signInLink()),
    state.connection === "forbidden" && alert("forbidden", "warning", t("Your role does not allow this."), signInLink()),
  ];
}

// Only iOS has `standalone`. There the installed app shares no storage with the browser.
export const installAdvice = () => navigator.standalone === false && h("p", { class: "notice warning", id: "install-first" },
  t("Install the app before you survey: tap Share, then Add to Home Screen. Open it from there with a network, and sign in."),
  myUnsent().length > 0 && h("b", null, " ", t("The installed app starts empty, so first send your work here, or save it to a file.")));

export const storageAdvice = () => state.persistent === false && h("p", { class: "hint", id: "not-persistent" },
  t("The browser may clear unsent work if this device runs out of space. Install the app from the browser's menu to prevent that."));
