// Keeps one whole version of the app. Surveys are not here: they are in IndexedDB.

const CACHE = "quakescreen-{{ version }}";
const SHELL = "{% url 'field' %}";
const FILES = [SHELL, {% for url in files %}"{{ url|escapejs }}", {% endfor %}];
const RULES = "/field/rules.json";

async function install() {
  // An update may find a setup that is too old for it, and then no network.
  const urls = self.registration.active ? [...FILES, RULES] : FILES;
  const replies = await Promise.all(urls.map(async (url) => {
    // A redirect means the sign-in has expired. The old version then stays, rather than a sign-in page.
    const reply = await fetch(url, { cache: "no-cache", redirect: "error" });
    if (!reply.ok) throw new Error(`${url}: ${reply.status}`);
    return new Response(await reply.blob(), reply);
  }));
  const cache = await caches.open(CACHE);
  await Promise.all(replies.map((reply, place) => cache.put(urls[place], reply)));
  await self.skipWaiting();
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith("quakescreen-") && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function kept(path, request) {
  const cache = await caches.open(CACHE);
  const found = await cache.match(path, { ignoreVary: true });
  if (found) return found;
  const reply = await fetch(request);
  if (reply.ok && path.endsWith(".ttf")) cache.put(path, reply.clone()).catch(() => {});
  return reply;
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const path = new URL(event.request.url).pathname;
  if (event.request.method === "GET" && (FILES.includes(path) || path === RULES || path.endsWith(".ttf"))) {
    event.respondWith(kept(path, event.request));
  } else if (event.request.method === "GET" && /^\/buildings\/.*\/photos\//.test(path)) {
    // The app keeps those that an inspector will need.
    event.respondWith(caches.match(path, { ignoreVary: true }).then((found) => found ?? fetch(event.request)));
  }
});
