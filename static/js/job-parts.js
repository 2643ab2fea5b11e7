// The parts of a job: planned ones with one tap, and any other by its code, its label or a search.
import { scanWithCamera } from "./camera.js";
import { data, job, onChange, record, toNumber } from "./job-state.js";

const SHOWN = 6;
const DOUBLE_TAP_MS = 600;
const list = document.getElementById("job-parts");
const form = document.getElementById("job-search");
const found = document.getElementById("job-found");
const serialBox = form?.elements.serial_number;
const positions = new Map(data.positions);
let drawn = "";
let usedAt = 0;

const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
const binOf = (text) => text.match(/^https?:\/\/.*\/stock\/(\d+)\/?$/)?.[1];
const amount = (number) => number.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 3 });

// False if the user thinks better of it. A bin's `label` is sent in place of the code, as it names the store too.
function use({ code, name, unit, isWhole, label }, quantity, position = "") {
  const doubt = list.dataset.notWhole.replace(/%\((\w+)\)s/g, (_, word) => (word === "part" ? name : amount(quantity)));
  if (isWhole && !Number.isInteger(quantity) && !confirm(doubt)) return false;
  const fields = { code: label ?? code, part: code, name, unit, position, quantity: quantity.toFixed(3) };
  const serial = serialBox?.value.trim();
  if (serial) {
    fields.serial_number = serial;
    serialBox.value = "";
  }
  record("part", fields, `${amount(quantity)} × ${name}${serial ? ` · ${serial}` : ""}`);
  return true;
}

// One button, or one for each place where the machine has this part. Each is for at most `quantity`.
function buttons(part, quantity, onUsed) {
  return (positions.get(part.code) ?? [["", quantity]]).map(([position, fitted]) => {
    const label = `${list.dataset.use} ${amount(fitted)}${position && ` · ${position}`}`;
    const onclick = () => {
      if (Date.now() - usedAt < DOUBLE_TAP_MS) return;
      usedAt = Date.now();
      if (use(part, fitted, position)) onUsed?.();
    };
    return make("button", { type: "button", className: "btn btn-outline", ariaLabel: `${label}: ${part.name}`, onclick }, label);
  });
}

function row(part, note, actions) {
  return make("div", { className: "job-part" }, make("span", {}, part.name, make("small", {}, note)), ...actions);
}

onChange(({ parts, isOpen }) => {
  if (drawn === (drawn = JSON.stringify([parts, isOpen]))) return;
  const rows = parts.map((part) => {
    const left = part.planned - part.used;
    const quantities = [part.used, ...(part.planned ? [part.planned] : [])].map(amount).join(" / ");
    const note = [part.code === part.name ? "" : part.code, `${quantities} ${part.unit}`].filter(Boolean).join(" · ");
    return row(part, note, list.dataset.use && isOpen && left > 0.0005 ? buttons(part, Number(left.toFixed(3))) : []);
  });
  list.replaceChildren(...rows);
});

function wanted() {
  const box = form.elements.quantity;
  const quantity = toNumber(box.value);
  box.setCustomValidity(quantity >= 0.001 ? "" : job.dataset.badNumber);
  return quantity >= 0.001 ? quantity : null;
}

function reset() {
  form.reset();
  found.replaceChildren();
}

// The parts that match, and whether those are all of them. With no network, only the page's own are searched.
async function search(text) {
  const bin = binOf(text);
  const inBin = data.parts.find(({ code }) => bin && code === data.bins[bin]);
  const parts = inBin ? [inBin] : await searchWords(text);
  return bin ? parts.map((part) => ({ ...part, label: text })) : parts;
}

async function searchWords(text) {
  const words = fold(text).split(/\s+/);
  const carried = data.parts.filter((part) => words.every((word) => fold(`${part.code} ${part.name}`).includes(word)));
  if (carried.length) offer(text, carried);
  try {
    const answer = await fetch(`${job.dataset.url}parts/?q=${encodeURIComponent(text)}`, { signal: AbortSignal.timeout(3000) });
    const others = (await answer.json()).parts.filter((part) => !carried.some(({ code }) => code === part.code));
    return [...carried, ...others];
  } catch {
    return carried.length ? carried : [{ code: text, name: text, unit: "" }];
  }
}

function offer(text, parts) {
  if (form.elements.code.value.trim() !== text) return;
  const note = ({ code, isOut }) => (isOut ? make("span", { className: "job-fault" }, `${code} · ${form.dataset.out}`) : code);
  const rows = parts.slice(0, SHOWN).map((part) => row(part, note(part), wanted() ? buttons(part, wanted(), reset) : []));
  const fresh = make("div", {}, ...(rows.length ? rows : [make("p", {}, form.dataset.unknown)]));
  // Replacing a button that is being tapped would lose the tap.
  if (!fresh.isEqualNode(found.firstChild)) found.replaceChildren(fresh);
}

// A scanner types a code or a label's address, then Enter.
async function scanned() {
  const text = form.elements.code.value.trim();
  const quantity = wanted();
  if (!text) return form.elements.code.focus();
  if (!quantity) return;
  const hasCode = (part) => part.unit !== "" && fold(part.code) === fold(text);
  let matches = data.parts.filter(hasCode);
  if (!matches.length) matches = await search(text);
  const part = matches.find((match) => match.label || hasCode(match));
  if (!part || positions.has(part.code)) return offer(text, matches);
  if (use(part, quantity) && form.elements.code.value.trim() === text) reset();
}

if (form) {
  let pause;
  form.addEventListener("input", () => {
    const text = form.elements.code.value.trim();
    wanted();
    clearTimeout(pause);
    if (text) pause = setTimeout(async () => form.elements.code.value.trim() === text && offer(text, await search(text)), 150);
    else found.replaceChildren();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    scanned();
  });
  scanWithCamera({
    button: document.getElementById("job-scan"),
    video: form.querySelector("video"),
    failure: form.querySelector(".job-fault"),
    onCode(code) {
      form.elements.code.value = code;
      scanned();
    },
  });
}
