// Asks the service worker to keep this user's pages, says when they are kept, and clears the phone at sign-out.
import "./outbox-forms.js";
import * as store from "./outbox-store.js";
import "./outbox-tray.js";
import { askSender } from "./outbox.js";

const AFTER_CHANGE_MS = 300;
const RETRY_MS = 30000;
const QUIET_MS = 15000;
const LEAVING = "signing-out";

const site = document.getElementById("outbox").dataset;
const changedPages = new Set();
let isLeaving = false;
let status = "";
let attempts = 0;
let timer;

function showStatus(text = status) {
  status = text;
  for (const element of document.querySelectorAll("[data-offline-status]")) {
    element.textContent = text;
    element.dataset.offlineStatus = text === site.ready ? "ready" : "";
  }
}

// A worker that is being replaced may never answer. Its successor is asked again.
async function ask(message) {
  const { active } = await navigator.serviceWorker.ready;
  const { port1, port2 } = new MessageChannel();
  active.postMessage(message, [port2]);
  return new Promise((resolve) => (port1.onmessage = (event) => resolve(event.data)));
}

function pagesToKeep() {
  const links = [...document.querySelectorAll("a[data-offline]")].map((link) => link.href);
  const changed = [...changedPages];
  changedPages.clear();
  return { user: site.user, home: site.home, links, changed, isUrgent: Boolean(document.querySelector("[data-offline-status]")) };
}

async function keep() {
  if (isLeaving) return;
  const attempt = ++attempts;
  const wanted = pagesToKeep();
  const isReady = await ask(wanted);
  if (attempt !== attempts) return;
  showStatus(isReady ? site.ready : site.notReady);
  if (!isReady && wanted.isUrgent) keepIn(RETRY_MS);
}

function keepIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(keep, delay);
}

async function startKeeping() {
  if (!isSecureContext) return showStatus(site.needsHttps);
  if (!navigator.serviceWorker) return showStatus(site.unsupported);
  showStatus(site.preparing);
  try {
    await navigator.serviceWorker.register(site.worker);
  } catch {
    if (!navigator.serviceWorker.controller) return showStatus(site.unsupported);
  }
  navigator.serviceWorker.addEventListener("controllerchange", () => keepIn(0));
  addEventListener("online", () => keepIn(0));
  document.addEventListener("htmx:afterSwap", () => document.querySelector("[data-offline-status]") && keepIn(0));
  document.addEventListener("outbox:change", ({ detail }) => {
    if (!detail.isAccepted) return;
    for (const page of detail.pages) changedPages.add(page);
    keepIn(AFTER_CHANGE_MS);
  });
  addEventListener("pagehide", () => {
    if (changedPages.size && !isLeaving) navigator.serviceWorker.controller?.postMessage(pagesToKeep());
  });
  return keep();
}

// With no network the session cannot end yet, so the first page that reaches the server ends it.
async function signOut() {
  isLeaving = true;
  localStorage.setItem(LEAVING, site.session);
  await store.clear().catch(reportError);
  navigator.serviceWorker?.controller?.postMessage({ forget: true });
  for (const name of (await self.caches?.keys()) ?? []) if (name.startsWith("pages-")) await caches.delete(name);
  try {
    const sender = await askSender();
    if (sender) await fetch(site.signOut, { method: "POST", headers: { "X-CSRFToken": sender.token }, redirect: "manual" });
  } finally {
    location.replace(site.signIn);
  }
}

addEventListener("submit", async (event) => {
  if (event.target.getAttribute("action") !== site.signOut || event.defaultPrevented) return;
  event.preventDefault();
  delete event.target.dataset.sentAt;
  const unsent = await store.all().catch(() => []);
  if (!unsent.length || confirm(site.confirmSignOut)) signOut().catch(() => {});
});

// Neither another tab nor the Back button shows a page of someone who has signed out.
function leaveIfSignedOut() {
  if (!isLeaving && localStorage.getItem(LEAVING) === site.session) location.replace(site.signIn);
}
addEventListener("storage", leaveIfSignedOut);
addEventListener("pageshow", leaveIfSignedOut);

// While the server is away, a live page seldom asks for news.
let quietUntil = "kept" in document.documentElement.dataset ? performance.now() + QUIET_MS : 0;
addEventListener("online", () => (quietUntil = 0));
document.addEventListener("htmx:beforeRequest", (event) => {
  if (event.target.id === "live" && (!navigator.onLine || performance.now() < quietUntil)) event.preventDefault();
});
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) document.querySelector(".kept-note")?.remove();
  else quietUntil = performance.now() + QUIET_MS;
});
document.addEventListener("htmx:afterSwap", () => showStatus());
document.addEventListener("outbox:change", ({ detail }) => {
  if (!detail.answer) return;
  quietUntil = 0;
  document.querySelector(".kept-note")?.remove();
});

if (localStorage.getItem(LEAVING) === site.session) signOut().catch(() => {});
else startKeeping();
