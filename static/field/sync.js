// Keeping in step with the server whenever there is a network.

import { refreshInspecting } from "./earthquake/schools.js";
import { refreshAssignments } from "./second_screenings.js";
import { sendSurvey } from "./sending.js";
import { refreshMine } from "./sent_surveys.js";
import { Refused, SignedOut, Unreachable, ask, csrfToken } from "./server.js";
import { SIGN_OUT_OWED, announce, myUnsent, state } from "./state.js";
import { forgetSynced, saveSynced } from "./store.js";

const SOONEST_MS = 5000;
const LATEST_MS = 120_000;
// The list changes with every survey in the area, and can be long.
const SCHOOLS_KEEP_MS = 3_600_000;
let running = null;
let again = false;
let wait = SOONEST_MS;
let timer;
let schoolsEtag = null;
let schoolsDueAt = 0;

const waiting = () => myUnsent().filter((draft) => draft.state === "queued");

async function paySignOut() {
  if (!localStorage.getItem(SIGN_OUT_OWED)) return;
  const options = { method: "POST", headers: { "X-CSRFToken": csrfToken() }, redirect: "manual" };
  const reply = await fetch("/sign-out/", options).catch(() => null);
  if (reply?.type !== "opaqueredirect") throw new Unreachable();
  localStorage.removeItem(SIGN_OUT_OWED);
}

async function refreshSetup() {
  const setup = await ask("/field/setup.json", { etag: state.setup?.etag });
  if (localStorage.getItem(SIGN_OUT_OWED)) throw new SignedOut();
  if (!setup) return;
  if (!setup.person) throw new Unreachable();
  if (setup.person.id !== state.setup?.person.id) {
    [schoolsEtag, schoolsDueAt] = [null, 0];
    forgetSynced();
  }
  state.setup = setup;
  await saveSynced("setup");
}

async function refreshSchools() {
  if (state.schools.length && Date.now() < schoolsDueAt) return;
  const answer = await ask("/field/schools.json", { etag: schoolsEtag });
  schoolsDueAt = Date.now() + SCHOOLS_KEEP_MS;
  if (!answer || answer.person !== state.setup?.person.id) return;
  [state.schools, schoolsEtag] = [answer.schools, answer.etag];
  await saveSynced("schools");
}

async function pass() {
  if (state.retired) return;
  try {
    await paySignOut();
    await refreshSetup();
    state.connection = "online";
    announce();
    if (!state.schools.length) await refreshSchools();
    for (const draft of waiting()) {
      if (draft.state === "queued" && state.drafts.has(draft.key)) await sendSurvey(draft);
    }
    await refreshInspecting();
    await refreshAssignments();
    await refreshSchools();
    await refreshMine();
  } catch (error) {
    if (error instanceof SignedOut) state.connection = "signed-out";
    else state.connection = error instanceof Refused && error.status === 403 ? "forbidden" : "offline";
  }
  announce();
}

/** One pass at a time; a call during a pass brings another straight after it. */
export function sync() {
  again = true;
  running ??= (async () => {
    clearTimeout(timer);
    while (again) {
      again = false;
      await pass();
    }
    running = null;
    timer = setTimeout(sync, waiting().length || !state.setup ? wait : LATEST_MS);
    wait = waiting().length ? Math.min(2 * wait, LATEST_MS) : SOONEST_MS;
  })();
  return running;
}

export async function syncEverything() {
  schoolsDueAt = 0;
  await sync();
}

/** Clears what came from the server. Unsent work stays, for its owner's next sign-in. */
export async function signOut() {
  localStorage.setItem(SIGN_OUT_OWED, "yes");
  await forgetSynced();
  announce();
  await sync();
}
