// Sends a form with `data-outbox` through the outbox, and says under it what became of it.
import { discard, send } from "./outbox.js";

const PATIENCE_MS = 6000;
const DOUBLE_TAP_MS = 600;

const words = document.getElementById("outbox").dataset;
const busy = new WeakSet();
const refused = new WeakMap();

function say(form, text, level) {
  form.querySelector(".outbox-note")?.remove();
  if (!text) return;
  const note = Object.assign(document.createElement("p"), { className: `outbox-note alert alert-${level}`, textContent: text });
  note.setAttribute("role", "status");
  form.append(note);
  note.scrollIntoView({ block: "nearest" });
}

async function submit(form, submitter) {
  const fields = new FormData(form);
  if (submitter?.name) fields.append(submitter.name, submitter.value);
  const url = submitter?.getAttribute("formaction") || form.getAttribute("action") || location.pathname + location.search;
  const stored = await send({ url, fields, label: form.dataset.outbox, scope: form.dataset.outboxScope });
  // The corrected form takes the place of the one that was refused.
  const replaced = refused.get(form);
  refused.delete(form);
  if (replaced) await discard(replaced);
  form.dispatchEvent(new CustomEvent("outbox:stored", { detail: stored, bubbles: true }));
  // An answer that comes later does not take the user away from what they are doing by then.
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race(replaced ? [stored.answered, patience] : [stored.answered, stored.tried, patience]);
  if (answer?.refusal) {
    refused.set(form, stored.id);
    say(form, answer.refusal, "danger");
  } else if (answer?.next) {
    form.reset();
    const next = new URL(answer.next, location.href);
    const isHere = next.pathname === location.pathname && next.search === location.search;
    location.assign(next);
    if (isHere && next.hash) location.reload();
  } else {
    form.reset();
    say(form, answer ? "" : words.stored, "info");
    stored.answered.then(() => say(form, ""));
  }
}

// On the window, so that the page's own listeners may cancel first.
addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches("[data-outbox]") || event.defaultPrevented) return;
  event.preventDefault();
  delete form.dataset.sentAt;
  if (busy.has(form)) return;
  busy.add(form);
  const pause = new Promise((resolve) => setTimeout(resolve, DOUBLE_TAP_MS));
  say(form, "");
  await submit(form, event.submitter).catch(() => say(form, words.notStored, "danger"));
  if (!refused.has(form)) await pause;
  busy.delete(form);
});
