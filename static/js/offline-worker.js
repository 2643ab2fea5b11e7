// The service worker: the network first, then what is kept. The server puts `self.SITE` before this text.

const { SITE } = self;
const PATIENCE_MS = 3000;
const KEEP_TIMEOUT_MS = 20000;
const FRESH_MS = 5 * 60 * 1000;
const FORGOTTEN_MS = 7 * 24 * 3600 * 1000;
const SERVER_AWAY = [502, 503, 504];
const FILES = `files-${SITE.release}`;
const PAGES = `pages-${SITE.release}`;
const MANUALS = "pages-manuals"; // Outlives a release, and is erased with the pages.
const LARGEST_MANUAL = 20 * 2 ** 20;
const ROOM_FOR_MANUALS = 100 * 2 ** 20;
const MANUAL_TIMEOUT_MS = 4 * 60 * 1000;
const ANY = { ignoreVary: true };

let isAway = false;
let keeping = Promise.resolve();
let keepingManuals = Promise.resolve();
let era = 0; // Rises when the pages are forgotten, so that a fetch under way does not bring one back.

const absolute = (url) => new URL(url, location.origin).href.split("#")[0];
const kept = (url, cacheName) => caches.match(url, { ...ANY, cacheName });
const keptText = async (url) => (await (await kept(url, PAGES))?.text()) ?? "";
const ageOf = (page) => Math.abs(Date.now() - page.headers.get("X-Kept-At"));
const userOf = (html) => html.match(/id="outbox" data-user="(\d+)"/)?.[1];
const addresses = (html, pattern) => [...html.matchAll(pattern)].map((match) => absolute(match[1].replaceAll("&amp;", "&")));
const linksOf = (html) => addresses(html, /<a(?=[^>]*\sdata-offline[\s=>])[^>]*\shref="([^"]+)"/g);
const filesOf = (html) => addresses(html, /\s(?:src|href)="(\/[^"]+)"/g).filter((url) => url.startsWith(absolute(SITE.static)));
const manualsOf = (html) => html.matchAll(/\shref="([^"]+)" data-manual="(\d+)" data-bytes="(\d+)"/g);
// Jobs that share a manual share its copy.
const manualKey = (id) => absolute(`/manuals/${id}`);

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  const manual = request.url.match(/\/jobs\/\d+\/file\/\?id=(\d+)$/)?.[1];
  if (manual) event.respondWith(openManual(request, manual));
  else if (request.mode === "navigate") event.respondWith(openPage(event));
  else if (request.url.startsWith(absolute(SITE.static))) event.respondWith(openFile(request));
});

self.addEventListener("message", (event) => {
  if (event.data.forget) return event.waitUntil(forget());
  const startEra = era;
  keeping = keeping.then(() => startEra === era && keepAll(event.data)).catch(() => false);
  // Manuals have a queue of their own, so that a long download holds up no page.
  const both = Promise.all([keeping, keepingManuals]);
  keepingManuals = both.then(async ([isReady]) => (await keepManuals(event.data, startEra)) && isReady).catch(() => false);
  return event.waitUntil(keepingManuals.then((isReady) => event.ports[0]?.postMessage(isReady)));
});

async function install() {
  await keepOfflinePage();
  await keepFiles(SITE.scripts);
  await self.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (![FILES, PAGES, MANUALS].includes(name)) await caches.delete(name);
  await self.clients.claim();
}

function forget() {
  era += 1;
  return Promise.all([caches.delete(PAGES), caches.delete(MANUALS)]);
}

// The network's answer, or `spare` if the server is away or slow.
function fetchOr(request, spare) {
  const answer = fetch(request).then((response) => (SERVER_AWAY.includes(response.status) ? spare : response), () => spare);
  return Promise.race([answer, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, spare))]);
}

async function openPage(event) {
  const { request } = event;
  const { pathname } = new URL(request.url);
  const spare = await kept(request.url, PAGES);
  const response = await (spare ? fetchOr(request, spare) : fetch(request).catch(() => null));
  isAway = !response || response === spare;
  if (!response) return standIn(pathname);
  // Whoever signs in next may be someone else.
  if (pathname === SITE.signIn && response.ok) await forget();
  if (spare && !isAway && response.ok) {
    const startEra = era;
    event.waitUntil(response.clone().text().then((html) => putPage(request.url, response, html, spare.headers.get("X-User"), startEra)));
  }
  return response;
}

// The same page without its query, the first page for the installed app's start, or else the offline page.
async function standIn(pathname) {
  const home = pathname === "/" && (await kept(SITE.home, PAGES));
  return home ? Response.redirect(SITE.home) : ((await kept(pathname, PAGES)) ?? (await kept(SITE.offline, FILES)) ?? Response.error());
}

async function openFile(request) {
  const spare = await kept(request.url, FILES);
  if (!spare) return fetch(request);
  // A file whose address names the release never changes.
  return isAway || request.url.includes(SITE.release) ? spare : fetchOr(request, spare);
}

async function openManual(request, id) {
  const spare = await kept(manualKey(id), MANUALS);
  if (spare) return fetchOr(request, spare);
  return fetch(request).catch(() => (request.mode === "navigate" ? standIn(new URL(request.url).pathname) : Response.error()));
}

async function keepFiles(urls) {
  const files = await caches.open(FILES);
  const have = new Set((await files.keys()).map((request) => request.url));
  const missing = [...new Set(urls.map(absolute))].filter((url) => !have.has(url));
  await files.addAll(missing.map((url) => new Request(url, { cache: url.includes(SITE.release) ? "default" : "no-cache" })));
}

async function keepOfflinePage() {
  const files = await caches.open(FILES);
  await files.add(SITE.offline);
  await keepFiles(filesOf(await (await kept(SITE.offline, FILES)).text()));
}

function headersToKeep(response, user) {
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length", "Vary"]) headers.delete(name);
  headers.set("X-User", user);
  headers.set("X-Kept-At", Date.now());
  return headers;
}

async function putPage(url, response, html, user, startEra) {
  if (userOf(html) !== user) return;
  await keepFiles(filesOf(html));
  const headers = headersToKeep(response, user);
  if (startEra === era) await (await caches.open(PAGES)).put(url, new Response(html.replace("<html", "<html data-kept"), { headers }));
}

// Fetches a page whose copy is older than `freshMs`. A page that is gone, or now closed to the user, is dropped.
async function keepPage(url, user, freshMs, startEra) {
  const copy = await kept(url, PAGES);
  if (copy && ageOf(copy) < freshMs) return true;
  try {
    const response = await fetch(url, { headers: { "X-Keep": "1" }, signal: AbortSignal.timeout(KEEP_TIMEOUT_MS) });
    if ([403, 404].includes(response.status)) await (await caches.open(PAGES)).delete(url);
    if (response.ok) await putPage(url, response, await response.text(), user, startEra);
    return true;
  } catch {
    return false;
  }
}

// Keeps the first page, its links and `links`, and fetches the `changed` pages again. True if all are kept.
async function keepAll({ user, home, links, changed, isUrgent }) {
  const startEra = era;
  const pages = await caches.open(PAGES);
  for (const request of await pages.keys()) {
    const page = await pages.match(request);
    if (page.headers.get("X-User") !== user || (!isAway && ageOf(page) > FORGOTTEN_MS)) await pages.delete(request);
  }
  let isReachable = true;
  const keep = async (url, freshMs) => {
    isReachable &&= startEra === era && (await keepPage(url, user, freshMs, startEra));
  };
  for (const url of changed) if (await kept(url, PAGES)) await keep(url, 0);
  const wanted = new Set(links.map(absolute));
  if (home) {
    await keep(home, changed.length ? 0 : FRESH_MS);
    for (const url of linksOf(await keptText(home))) wanted.add(url);
  }
  for (const url of wanted) await keep(url, isUrgent && !changed.length ? PATIENCE_MS : FRESH_MS);
  const copies = await Promise.all([...wanted, ...(home ? [home] : [])].map((url) => kept(url, PAGES)));
  return copies.every(Boolean);
}

// The address of each manual that there is room for, by its key. The jobs at the top of the first page come first.
async function wantedManuals(home) {
  const wanted = new Map();
  let room = ROOM_FOR_MANUALS;
  for (const job of linksOf(await keptText(home))) {
    for (const [, url, id, bytes] of manualsOf(await keptText(job))) {
      if (wanted.has(manualKey(id)) || Number(bytes) > Math.min(LARGEST_MANUAL, room)) continue;
      wanted.set(manualKey(id), url);
      room -= Number(bytes);
    }
  }
  return wanted;
}

// Keeps the manuals of the first page's jobs, and drops the others. A file never changes, so each is fetched once.
async function keepManuals({ user, home }, startEra) {
  if (startEra !== era) return false;
  const wanted = home ? await wantedManuals(home) : new Map();
  const manuals = await caches.open(MANUALS);
  for (const request of await manuals.keys()) {
    const isOwn = (await manuals.match(request)).headers.get("X-User") === user;
    if (!isOwn || !wanted.delete(request.url)) await manuals.delete(request);
  }
  for (const [key, url] of wanted) {
    const response = await fetch(url, { cache: "no-store", redirect: "error", signal: AbortSignal.timeout(MANUAL_TIMEOUT_MS) });
    if (startEra !== era || SERVER_AWAY.includes(response.status)) return false;
    if (response.ok) await manuals.put(key, new Response(response.body, { headers: headersToKeep(response, user) }));
  }
  return true;
}
