// Shows what is waiting, and gives a refused change its reason and a way on.
import { discard, obstacle, retry, waiting } from "./outbox.js";

const QUIET_MS = 2500; // A change that goes straight through is not worth a word.

const tray = document.getElementById("outbox");
const part = (name, parent = tray) => parent.querySelector(`[data-part="${name}"]`);
// Plain "en" would put the month first, unlike every other date of the site.
const locale = document.documentElement.lang.replace(/^en$/, "en-GB");
let shown = "";
let timer;

function textOf(change) {
  return [change.label, ...change.entries.filter(([, value]) => value).map(([name, value]) => `${name}: ${value.name ?? value}`)].join("\n");
}

function fileLink(file) {
  return Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name ?? "", textContent: file.name ?? file.type });
}

function row(change) {
  const item = part("row").content.firstElementChild.cloneNode(true);
  Object.assign(part("label", item), { textContent: change.label || change.page, href: change.page });
  part("time", item).textContent = new Date(change.madeAt).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
  if (!change.refusal) {
    part("refused", item).remove();
    return item;
  }
  part("reason", item).textContent = change.refusal;
  part("retry", item).onclick = () => retry(change.id);
  part("discard", item).onclick = () => confirm(tray.dataset.confirmDiscard) && discard(change.id);
  // The text is shown as well, since plain HTTP has no clipboard.
  part("copy", item).onclick = () => {
    const text = Object.assign(part("text", item), { hidden: false, value: textOf(change) });
    text.select();
    navigator.clipboard?.writeText(text.value).catch(() => text.focus());
    part("files", item).replaceChildren(...change.entries.map(([, value]) => value).filter((value) => value instanceof Blob).map(fileLink));
  };
  return item;
}

async function draw() {
  const changes = await waiting();
  const refusals = changes.filter((change) => change.refusal).length;
  const isLate = changes.some((change) => Math.abs(Date.now() - change.madeAt) >= QUIET_MS);
  tray.hidden = !changes.length || !(obstacle || refusals || isLate);
  clearTimeout(timer);
  if (changes.length && tray.hidden) timer = setTimeout(draw, QUIET_MS);
  part("sign-in").hidden = obstacle !== "sign-in";
  const state = JSON.stringify(changes.map((change) => [change.id, change.refusal]));
  if (state === shown) return;
  shown = state;
  tray.classList.toggle("has-refusals", refusals > 0);
  part("count").textContent = changes.length;
  part("refusals").hidden = part("held").hidden = !refusals;
  part("list").replaceChildren(...changes.map(row));
  if (refusals) part("details").open = true;
}

document.addEventListener("outbox:change", draw);
document.addEventListener("outbox:tried", draw);
draw();
