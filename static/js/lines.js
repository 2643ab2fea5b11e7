// The lines of a record: adds one to a form, and edits a document's rows in place.
import { enhancePickers } from "./pickers.js";

document.addEventListener("click", (event) => {
  if (!event.target.closest("[data-add-line]")) return;
  const pattern = document.querySelector("#line-pattern");
  pattern.insertAdjacentHTML("beforebegin", pattern.innerHTML.replaceAll("__key__", `new${Date.now()}`));
  pattern.previousElementSibling.querySelector("input:not([type=hidden]), textarea")?.focus();
  enhancePickers();
});

// A document's form opens and closes where its row is, with no page load. Without this, the link loads the same page.
document.addEventListener("click", async (event) => {
  const question = event.target.closest("[data-ask]")?.dataset.ask;
  if (question && !confirm(question)) event.preventDefault();
  const link = event.target.closest("a[data-in-place]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const closed = document.querySelector("#editor")?.dataset.place;
  const html = await fetch(link.href).then((answer) => (answer.ok && !answer.redirected ? answer.text() : ""), () => "");
  const fresh = new DOMParser().parseFromString(html, "text/html").querySelector("#document");
  if (!fresh) return location.assign(link.href);
  document.querySelector("#document").replaceWith(fresh);
  history.replaceState(null, "", link.href);
  await enhancePickers();
  const form = document.querySelector("#editor");
  form?.scrollIntoView({ block: "nearest" });
  const first = form?.querySelector(".required input") ?? form?.querySelector("input:not([type=hidden]), textarea");
  (first ?? document.getElementById(closed)?.querySelector("[data-in-place]"))?.focus();
});
