// @ts-check
// What the app knows. This tab is the only writer, and the device's store is a copy of it.

/** @import { Assignment, Draft, Inspecting, Position, Setup, Survey } from "./types" */

/** Set in localStorage by a sign-out with no network, until the server has heard of it. */
export const SIGN_OUT_OWED = "quakescreen-sign-out-owed";

export const state = {
  /** @type {Setup | null} */
  setup: null,
  /** @type {any[][]} */
  schools: [],
  /** @type {Map<string, Survey>} Surveys as the server has them, by ID. */
  surveys: new Map(),
  /** @type {Inspecting | null} Null while no earthquake asks for inspections. */
  inspecting: null,
  /** @type {Assignment[]} With the last few that were sent. */
  toScreenAgain: [],
  /** @type {Map<string, Draft>} Unsent work of everyone who uses this device, by key. */
  drafts: new Map(),
  /** @type {"unknown" | "online" | "offline" | "signed-out" | "forbidden"} */
  connection: "unknown",
  /** @type {{ key: string, photo?: number, photos?: number } | null} */
  sending: null,
  /** @type {"full" | "failed" | null} */
  storeFault: null,
  /** @type {boolean | null} */
  persistent: null,
  offlineReady: false,
  /** @type {Position | null} Roughly where the tablet is. It is never stored, and never a building's. */
  here: null,
  /** Another tab has taken over. */
  retired: false,
};

/** For screens that show only once someone has signed in. */
export const setup = () => /** @type {Setup} */ (state.setup);

/** @type {(() => void)[]} */
const listeners = [];
/** @param {() => void} listener */
export const onStatus = (listener) => listeners.push(listener);
export const announce = () => listeners.forEach((listener) => listener());

/** @param {Draft} draft */
export const isMine = (draft) => draft.owner.id === state.setup?.person.id;
export const myUnsent = () => [...state.drafts.values()].filter(isMine);
/** Of surveys alone. */
export const myDrafts = () => myUnsent().filter(({ inspection }) => !inspection);

/** Of buildings that still count. */
export const currentSurveys = () => [...state.surveys.values()].filter(({ status, occupancy }) => status !== "withdrawn" && occupancy !== "demolished");

/** @param {Draft} draft */
export const districtOf = (draft) => setup().districts.find(({ code }) => code === draft.school?.district);
