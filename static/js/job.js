// The job screen: its steps, findings and photos, Start and Complete.
import "./job-follow-up.js";
import { bookTime, isTimeReadable, runTimer, unbooked } from "./job-hours.js";
import "./job-manuals.js";
import "./job-parts.js";
import { signaturePad } from "./job-signature.js";
import { begin, current, job, onChange, record, toNumber } from "./job-state.js";
import { asClock } from "./job-timer.js";

const byId = (name) => document.getElementById(`job-${name}`);
const show = (element, isShown) => element?.toggleAttribute("hidden", !isShown);
const finding = byId("finding");
const dialog = byId("completion");
const steps = [...job.querySelectorAll("[data-step]")].map((row) => ({
  id: row.dataset.step,
  waits: row.querySelector(".job-waits"),
  operation: row.dataset.operation,
  tick: row.querySelector("[type=checkbox]"),
  box: row.querySelector("[type=text]"),
  verdict: row.querySelector(".job-fault"),
}));
let drawnFiles = "";

const isReadable = (box) => !box.value.trim() || /^-?\d{0,10}([.,]\d{0,4})?$/.test(box.value.trim()) && !Number.isNaN(toNumber(box.value));
const isOutside = (box) => toNumber(box.value) < toNumber(box.dataset.lower) || toNumber(box.value) > toNumber(box.dataset.upper);

function judge({ box, verdict }) {
  const fault = isReadable(box) ? (isOutside(box) ? verdict.dataset.outside : "") : job.dataset.badNumber;
  if (verdict.textContent !== fault) verdict.textContent = fault;
  box.classList.toggle("border-danger", Boolean(fault));
}

// It only tells: the people at the machine may know a better order.
function drawWaits(waits, state, isDone) {
  const names = [...waits.children];
  for (const name of names) name.hidden = Boolean(state.steps[name.dataset.awaits]?.done);
  waits.hidden = isDone || names.every((name) => name.hidden);
}

function drawSteps(state, isEditable) {
  for (const step of steps) {
    const { done = false, value = "" } = state.steps[step.id] ?? {};
    Object.assign(step.tick, { checked: done, disabled: !isEditable });
    if (step.waits) drawWaits(step.waits, state, done);
    if (!step.box) continue;
    step.box.disabled = !isEditable;
    if (document.activeElement !== step.box && isReadable(step.box)) step.box.value = value;
    judge(step);
  }
  if (steps.length) byId("progress").textContent = `${steps.filter((step) => step.tick.checked).length} / ${steps.length}`;
}

function drawFinding(state, isEditable) {
  finding.disabled = !isEditable;
  for (const [name, value] of Object.entries(state.finding)) {
    const field = finding.elements[name];
    if (field && (field !== document.activeElement || name !== "report")) field.value = value;
  }
  const renewed = finding.elements.is_renewed;
  if (!renewed) return;
  renewed.checked = state.renews.includes(state.finding.component);
  show(renewed.parentElement, state.finding.component);
}

function drawFiles({ files }) {
  if (drawnFiles === (drawnFiles = JSON.stringify(files))) return;
  byId("files").querySelectorAll("[href^='blob:']").forEach((link) => URL.revokeObjectURL(link.href));
  const links = files.map(({ name, url, file, isImage }) => {
    const link = Object.assign(document.createElement("a"), { href: url ?? URL.createObjectURL(file) });
    link.append(isImage ? Object.assign(new Image(), { loading: "lazy", alt: name, src: link.href }) : name);
    return link;
  });
  byId("files").replaceChildren(...links);
}

onChange((state) => {
  const isEditable = state.isOpen && "mayRecord" in job.dataset;
  byId("status").textContent = state.statusLabel;
  byId("booked").textContent = asClock(state.hours);
  byId("refusals").textContent = [...new Set(state.refusals.map((change) => change.refusal))].join("\n");
  show(byId("start"), state.canStart);
  show(byId("complete"), state.status === "in-progress");
  show(byId("leave"), !state.isOpen && state.isStored);
  job.querySelectorAll("[data-while-open]").forEach((element) => show(element, isEditable));
  drawSteps(state, isEditable);
  drawFinding(state, isEditable);
  drawFiles(state);
});

function start() {
  if (!byId("start") || !current().canStart) return;
  record("start", {}, byId("start").textContent);
  runTimer();
}

byId("start")?.addEventListener("click", start);

for (const step of steps) {
  const mark = (done, measured) => {
    start();
    record("step", { step: step.id, done: done ? "on" : "", ...measured }, step.operation);
  };
  step.tick.addEventListener("change", () => mark(step.tick.checked));
  step.box?.addEventListener("input", () => judge(step));
  step.box?.addEventListener("keydown", (event) => event.key === "Enter" && step.box.blur());
  step.box?.addEventListener("change", () => {
    const value = step.box.value.trim();
    // A finger on its way to the checkbox ticks it itself.
    const ticks = Boolean(value) && !step.isBeingTicked;
    if (isReadable(step.box)) mark(ticks || step.tick.checked, { value });
  });
  step.box?.addEventListener("focus", () => (step.isBeingTicked = false));
  step.tick.parentElement.addEventListener("pointerdown", () => (step.isBeingTicked = true));
}

finding.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    [...target.files].forEach((file) => record("photo", { file }, file.name));
    target.value = "";
  } else if (target.type === "checkbox") {
    record("finding", { renewed: finding.elements.component.value, is_renewed: target.checked ? "on" : "" }, finding.dataset.label);
  } else {
    record("finding", { [target.name]: target.value }, finding.dataset.label);
  }
});
// Text that is being typed is stored when the phone is put away.
document.addEventListener("visibilitychange", () => document.hidden && document.activeElement?.blur());

function askToConfirm() {
  const state = current();
  if (state.status !== "in-progress" || !isTimeReadable()) return;
  const named = (isConcerned) => steps.filter(isConcerned).map((step) => step.operation).join("; ");
  const missing = {
    refused: state.refusals.length,
    steps: named((step) => !step.tick.checked),
    values: named((step) => step.tick.checked && step.box && !state.steps[step.id].value),
    limits: named((step) => step.box && isOutside(step.box)),
    hours: !state.hours && !unbooked(),
    component: !state.finding.component,
    remedy: !state.finding.remedy,
    unbooked: unbooked(),
  };
  for (const line of dialog.querySelectorAll("[data-missing]")) {
    show(line, missing[line.dataset.missing]);
    line.querySelector("b")?.replaceChildren(missing[line.dataset.missing]);
  }
  dialog.showModal();
}

if (dialog) {
  const signature = signaturePad(dialog.querySelector("canvas"));
  byId("complete").addEventListener("click", askToConfirm);
  byId("clear").addEventListener("click", signature.clear);
  byId("back").addEventListener("click", () => dialog.close());
  byId("confirm").addEventListener("click", async () => {
    dialog.close();
    if (!bookTime()) return;
    const file = await signature.file();
    record("complete", file ? { file } : {}, byId("complete").textContent);
  });
}

await begin();
if (dialog && location.hash === "#complete") {
  history.replaceState(null, "", location.pathname);
  askToConfirm();
}
