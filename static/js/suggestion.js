// Offers a failure's component while its description is typed. A tap accepts it, and another takes it back.
const PAUSE_MS = 300;
const RETRY_MS = 1000;

const text = document.querySelector("[data-suggest]");
const { equipment, component } = text.form.elements;
const offer = Object.assign(document.createElement("button"), { type: "button", className: "btn btn-outline suggestion", hidden: true });
let suggested, timer;
let asked = 0;
text.after(offer);

const isAccepted = () => Boolean(suggested) && component.value === suggested.component;

function choose(code, name) {
  if (component.tomselect) {
    if (code) component.tomselect.addOption({ value: code, text: name });
    component.tomselect.setValue(code);
  } else {
    if (component.options && ![...component.options].some(({ value }) => value === code)) component.add(new Option(name, code));
    component.value = code;
  }
  show();
}

function show() {
  offer.hidden = !suggested || (Boolean(component.value) && !isAccepted());
  offer.setAttribute("aria-pressed", isAccepted());
  offer.textContent = suggested ? (isAccepted() ? text.dataset.accepted : text.dataset.offer).replace("{}", () => suggested.name) : "";
}

async function ask() {
  if (component.value) return;
  const turn = ++asked;
  const query = new URLSearchParams({ equipment: equipment.value, text: text.value.trim().slice(0, 240) });
  // Without an answer the form goes on as it is.
  const answer = equipment.value && query.get("text") ? await fetch(`${text.dataset.suggest}?${query}`).then((reply) => reply.json()).catch(() => ({})) : {};
  if (turn !== asked || component.value) return;
  suggested = answer.component ? answer : null;
  show();
  if (answer.is_ready === false) askIn(RETRY_MS);
}

function askIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(ask, milliseconds);
}

offer.addEventListener("click", () => (isAccepted() ? choose("") : choose(suggested.component, suggested.name)));
text.addEventListener("input", () => askIn(PAUSE_MS));
component.addEventListener("change", show);
equipment.addEventListener("change", () => {
  if (isAccepted()) choose("");
  askIn(0);
});
// A refused form comes back with its hidden choice, which must show so that it can be taken back.
if (component.type === "hidden" && component.value) suggested = { component: component.value, name: component.value };
show();
askIn(0);
