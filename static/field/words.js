// The app's three languages. English is the key, and the server supplies the other two.

import { state } from "./state.js";

const fromCookie = document.cookie.match(/django_language=(\w+)/)?.[1];
export let language = fromCookie ?? navigator.language.slice(0, 2);

export function setLanguage(code) {
  language = code;
  // The desk pages and the server's messages read the same cookie.
  document.cookie = `django_language=${code}; path=/; max-age=31536000; samesite=lax`;
}

export function t(english, values = {}) {
  const template = state.setup?.translations[language]?.[english] ?? english;
  return template.replace(/%\((\w+)\)s/g, (_, name) => values[name]);
}

/** The plain words for a code, such as label("opening", "HO"). */
export const label = (group, code) => t(state.setup.labels[group]?.[code] ?? code);
export const floorName = (level) => [t("Ground floor"), t("First floor"), t("Second floor")][level] ?? t("Floor %(level)s", { level });
export const districtName = (district) => district.names[language] || district.names.en;
export const tenths = (value) => (value == null ? "–" : (value / 10).toFixed(1).replace("-", "−"));

/** A sentence that came with a survey, in the language that has been chosen since. */
export function reworded({ wordings = {} }, text) {
  const place = Object.values(wordings).find((sentences) => sentences.includes(text))?.indexOf(text);
  return wordings[language]?.[place] ?? text;
}
