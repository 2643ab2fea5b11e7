// The keys and the small conveniences of the coding page. htmx sends each answer and brings the next screen.
const form = () => document.getElementById("coding");
const all = (selector) => [...form().querySelectorAll(selector)];

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const { target } = event;
  const key = event.key.toLowerCase();
  if (target.matches("input:not([type=checkbox]), textarea, select")) {
    if (key === "escape") form().focus();
    if (key === "enter" && target.dataset.submit) press(event, form().elements[target.dataset.submit]);
  } else if (key === "arrowdown" || key === "arrowup") {
    const boxes = all("[name=line]");
    if (boxes.length) event.preventDefault();
    const next = key === "arrowdown" ? boxes.indexOf(target) + 1 : Math.max(boxes.indexOf(target), 0) - 1;
    boxes.at(next % boxes.length)?.focus();
  } else if (key !== "enter" || !target.matches("a, button, summary")) {
    press(event, all("[data-key]").find((control) => control.dataset.key.split(" ").includes(key)));
  }
});

function press(event, control) {
  if (!control) return;
  event.preventDefault();
  // A key that is held down, or pressed during an answer, would confirm a group that nobody has seen.
  if (event.repeat || form().matches(".htmx-request")) return;
  if (control.select) {
    control.focus();
    control.select();
  } else {
    control.click();
  }
}

document.addEventListener("click", ({ target }) => {
  const action = target.closest("[data-action]")?.dataset.action;
  if (action) {
    // A second press brings back what the texts say.
    const selects = all(".coding-line select");
    const isSet = selects.every((select) => select.value === action);
    for (const select of selects) select.value = isSet ? select.querySelector("[selected]").value : action;
    form().focus({ preventScroll: true });
  }
  const ticked = target.closest("[data-tick]")?.dataset.tick;
  const boxes = ticked ? all(`[name=${ticked}]`) : [];
  const wereAllTicked = boxes.every((box) => box.checked);
  for (const box of boxes) box.checked = !wereAllTicked;
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-term]")) return;
  target.previousElementSibling.checked = true;
  const boxes = all("[data-term]");
  const names = boxes.map((box) => box.value.trim().toLowerCase());
  boxes.forEach((box, n) => (box.nextElementSibling.hidden = names.indexOf(names[n]) === names.lastIndexOf(names[n])));
});

document.addEventListener("htmx:afterSwap", () => {
  document.getElementById("coding-lost").hidden = Boolean(form());
  if (!form()) return;
  history.replaceState(null, "", form().getAttribute("action"));
  form().focus({ preventScroll: true });
  if (form().getBoundingClientRect().top < 0) form().scrollIntoView({ behavior: "instant" });
});
for (const fault of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(fault, () => (document.getElementById("coding-lost").hidden = false));
}
