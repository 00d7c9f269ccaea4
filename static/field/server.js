// Talking to the server. Only a JSON answer counts: a hotspot's own page also says "200".

import { state } from "./state.js";
import { t } from "./words.js";

const PATIENCE_MS = 120_000;
// Time is allowed for a body to travel at 8 kbit/s, and for a long list of schools to come back.
const MS_PER_BYTE = 1;
const DOWNLOAD_MS = 600_000;

/** The request may or may not have arrived. It is safe to send again. */
export class Unreachable extends Error {}
export class SignedOut extends Error {}
/** The server has read the request, and will not take it as it is. */
export class Refused extends Error {
  constructor(status, body) {
    super(body?.detail ?? t("The server refused it, with error %(status)s. Tell your IT unit.", { status }));
    Object.assign(this, { status, code: body?.code });
  }
}

export const csrfToken = () => document.cookie.match(/csrftoken=(\w+)/)?.[1] ?? "";

/** `as` is the ID of the person whose work this is. The server refuses it under anyone else's sign-in. */
export async function ask(url, { method = "GET", body, as = state.setup?.person.id, etag } = {}) {
  const binary = body instanceof ArrayBuffer;
  const headers = { "X-CSRFToken": csrfToken() };
  if (as) headers["X-Screener"] = as;
  if (etag) headers["If-None-Match"] = etag;
  if (body) headers["Content-Type"] = binary ? "application/octet-stream" : "application/json";
  const content = binary ? body : JSON.stringify(body);
  const limit = new AbortController();
  const abortAfter = (ms) => setTimeout(() => limit.abort(), ms);
  let timer = abortAfter(PATIENCE_MS + MS_PER_BYTE * (content?.byteLength ?? content?.length ?? 0));
  let reply;
  try {
    reply = await fetch(url, {
      method,
      headers,
      body: content,
      cache: "no-store",
      redirect: "manual",
      signal: limit.signal,
    });
  } catch {
    throw new Unreachable(limit.signal.aborted ? t("The network was too slow. It will be tried again.") : t("The connection broke. It will be tried again."));
  } finally {
    clearTimeout(timer);
  }
  if (reply.status === 304) return null;
  if (reply.type === "opaqueredirect" || reply.status === 401) throw new SignedOut();
  timer = abortAfter(DOWNLOAD_MS);
  const answer = await reply.json().catch(() => null);
  clearTimeout(timer);
  if (reply.ok && answer) return Object.assign(answer, { etag: reply.headers.get("ETag") });
  const final = reply.status >= 400 && reply.status < 500 && ![408, 429].includes(reply.status);
  throw final ? new Refused(reply.status, answer) : new Unreachable(answer?.detail ?? t("The server could not be reached. It will be tried again."));
}

/** A whole list of the API, and the server's stamp when its first page was read. */
export async function everyPage(first) {
  const as = state.setup?.person.id;
  const results = [];
  let asOf;
  for (let url = first; url;) {
    const page = await ask(url, { as });
    if (!page.results) throw new Unreachable();
    asOf ??= page.as_of;
    results.push(...page.results);
    url = page.next && page.next.slice(page.next.indexOf("/api/"));
  }
  if (as !== state.setup?.person.id) throw new SignedOut();
  return { results, asOf };
}
