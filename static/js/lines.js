import { enhancePickers } from "./pickers.js";

document.addEventListener("click", (event) => {
  if (!event.target.closest("[data-add-line]")) return;
  const pattern = document.querySelector("#line-pattern");
  pattern.insertAdjacentHTML("beforebegin", pattern.innerHTML.replaceAll("__key__", `new${Date.now()}`));
  pattern.previousElementSibling.querySelector("input:not([type=hidden]), textarea")?.focus();
  enhancePickers();
});
