// My work: Start works with no network and opens the job, and a card says when its job has unsent changes.
import { timerOf } from "./job-timer.js";
import { send, waiting } from "./outbox.js";

async function markWaiting() {
  for (const card of document.querySelectorAll("[data-job]")) {
    const changes = await waiting(card.dataset.job);
    const isCompleted = changes.some((change) => change.url.endsWith("/complete/") && !change.refusal);
    card.querySelector("[data-unsent]").hidden = !changes.length || isCompleted;
    card.querySelector("[data-completed]").hidden = !isCompleted;
    card.querySelector(".next-step")?.toggleAttribute("hidden", changes.length > 0);
  }
}

document.addEventListener("submit", async (event) => {
  const card = event.target.closest("[data-job]");
  if (!card || event.defaultPrevented || !new URL(event.target.action).pathname.endsWith("/start/")) return;
  event.preventDefault();
  const { job: scope, title, user } = card.dataset;
  await send({ url: `${scope}change/start/`, fields: {}, label: `${title}: ${event.target.textContent.trim()}`, scope });
  timerOf(user, scope).run();
  location.assign(scope);
});
document.addEventListener("outbox:change", markWaiting);
document.addEventListener("htmx:afterSwap", markWaiting);
markWaiting();
