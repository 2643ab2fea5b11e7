// Stores each change on the phone, and sends the changes in order, each exactly once. See docs/offline.md.
import * as store from "./outbox-store.js";

const RETRY_MS = 5000;
const ASK_TIMEOUT_MS = 8000;
const SEND_TIMEOUT_MS = 30000;
const SLOWEST_BYTES_PER_MS = 10;
const CLOCK_TOLERANCE_MS = 2000;
const MOST_FAULTS = 3;
const MOST_BREAKS = 20;
const TRY_LATER = [0, 401, 408, 429, 502, 503, 504]; // 0 is no answer, or a redirect to the sign-in page.

const site = document.getElementById("outbox")?.dataset;
const tabs = new BroadcastChannel(`outbox-${site?.user}`);
const answers = new Map();
let sending = Promise.resolve();
let timer;

// Why nothing can be sent: "network", "sign-in", or "" when all is well.
export let obstacle = "";

// `fields` is a FormData or a plain object. `answered` gives the server's JSON, which has a `refusal` if it refused.
// `tried` resolves when the first attempt to send has ended, in whatever way.
export async function send({ url, fields = {}, label = "", scope = "" }) {
  const id = await store.add({
    key: crypto.getRandomValues(new Uint32Array(4)).join("-"),
    url: String(url),
    entries: entriesOf(fields),
    label,
    scope: String(scope),
    page: location.pathname + location.search,
    madeAt: Date.now(),
    notBefore: Date.parse(site.servedAt),
    refusal: null,
    faults: 0,
  });
  const answered = new Promise((resolve) => answers.set(id, resolve));
  announce();
  return { id, answered, tried: flush() };
}

// The changes of a scope, or all, that the server has not accepted. A field with several values is an array.
export async function waiting(scope) {
  const changes = (await store.all()).filter((change) => scope === undefined || change.scope === String(scope));
  return changes.map((change) => ({ ...change, fields: fieldsOf(change.entries) }));
}

export async function retry(id) {
  await store.amend(id, { refusal: null, faults: 0 });
  announce();
  return flush();
}

export async function discard(id) {
  await store.remove(id);
  announce();
  flush();
}

// One tab sends at a time. Plain HTTP has no locks: there the key alone makes a repeat harmless.
export function flush() {
  const run = () => (navigator.locks ? navigator.locks.request(`outbox-${site.user}`, sendAll) : sendAll());
  sending = sending.then(run).catch(() => "network").then(retryIfBlocked);
  return sending;
}

// Who is signed in now, with their CSRF token and the server's time. Null if nobody is.
export async function askSender() {
  const response = await fetch(site.sender, { redirect: "manual", signal: AbortSignal.timeout(ASK_TIMEOUT_MS) });
  if (response.type === "opaqueredirect") return null;
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

function entriesOf(fields) {
  const pairs = fields instanceof FormData ? [...fields] : Object.entries(fields);
  return pairs
    .flatMap(([name, values]) => (values instanceof FileList ? [...values] : [values].flat()).map((value) => [name, value]))
    .filter(([name, value]) => name !== "csrfmiddlewaretoken" && name !== "once" && value !== undefined && value !== null)
    .filter(([, value]) => !(value instanceof File && !value.name && !value.size))
    .map(([name, value]) => [name, value instanceof Blob ? value : String(value)]);
}

function fieldsOf(entries) {
  const fields = new Map();
  for (const [name, value] of entries) fields.set(name, fields.has(name) ? [fields.get(name), value].flat() : value);
  return Object.fromEntries(fields);
}

// A refused change holds back the later ones of its scope, which may build on it, and no others.
async function nextChange() {
  const held = new Set();
  for (const change of await store.all()) {
    if (!change.refusal && !held.has(change.scope)) return change;
    if (change.scope) held.add(change.scope);
  }
  return undefined;
}

async function sendAll() {
  let change = await nextChange();
  if (!change) return "";
  const sender = await askSender();
  if (sender?.user !== site.user) return "sign-in";
  const drift = Date.parse(sender.now) - Date.now();
  const correction = Math.abs(drift) < CLOCK_TOLERANCE_MS ? 0 : drift;
  for (; change; change = await nextChange()) {
    const response = await post(change, sender.token, correction).catch(() => countBreak(change));
    if (TRY_LATER.includes(response.status)) return "network";
    const isOurs = response.headers.get("Content-Type") === "application/json";
    // A fault may pass, and so does a CSRF token that changed a moment ago.
    if (!isOurs && (response.status === 403 || response.status >= 500) && change.faults + 1 < MOST_FAULTS) {
      await store.amend(change.id, { faults: change.faults + 1 });
      return "network";
    }
    const answer = isOurs ? await response.json() : {};
    const isAccepted = isOurs && response.ok;
    if (!isAccepted) answer.refusal ||= site[`status${response.status}`] ?? site.fault;
    await (isAccepted ? store.remove(change.id) : store.amend(change.id, { refusal: answer.refusal }));
    const pages = [change.page, change.url, change.scope].filter((url) => url.startsWith("/"));
    announce({ id: change.id, answer, isAccepted, pages });
  }
  return "";
}

// The server answered a moment ago. A change that breaks off time after time must not hold up the rest for ever.
async function countBreak(change) {
  if (change.faults + 1 >= MOST_BREAKS) return new Response(null, { status: 500 });
  await store.amend(change.id, { faults: change.faults + 1 });
  return Response.error();
}

function post(change, token, correction) {
  const body = new FormData();
  for (const [name, value] of change.entries) body.append(name, value);
  const bytes = change.entries.reduce((sum, [, value]) => sum + (value.size ?? 0), 0);
  // Whatever the phone's clock said, a change is no older than the page on which it was made.
  const madeAt = new Date(Math.max(change.madeAt + correction, change.notBefore));
  return fetch(change.url, {
    method: "POST",
    body: change.entries.length ? body : undefined,
    redirect: "manual",
    signal: AbortSignal.timeout(SEND_TIMEOUT_MS + Math.round(bytes / SLOWEST_BYTES_PER_MS)),
    headers: { "Idempotency-Key": change.key, "X-CSRFToken": token, "X-Made-At": madeAt.toISOString(), "X-Made-By": site.user },
  });
}

function retryIfBlocked(found) {
  obstacle = found;
  clearTimeout(timer);
  if (obstacle) timer = setTimeout(flush, RETRY_MS);
  document.dispatchEvent(new CustomEvent("outbox:tried"));
}

function announce(news = {}) {
  tabs.postMessage(news);
  hear(news);
}

function hear(news) {
  answers.get(news.id)?.(news.answer);
  answers.delete(news.id);
  document.dispatchEvent(new CustomEvent("outbox:change", { detail: news }));
}

if (site) {
  tabs.onmessage = (event) => hear(event.data);
  addEventListener("online", flush);
  document.addEventListener("visibilitychange", () => document.hidden || flush());
  flush();
}
