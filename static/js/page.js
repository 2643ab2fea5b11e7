// Runs on every page: starts charts and pickers, loads the scripts that the page needs, and stops double posts.
import { drawCharts, dropCharts } from "./charts.js";
import "./conditions.js";
import "./lines.js";
import { enhancePickers } from "./pickers.js";
import { returnToPlace } from "./place.js";

const DOUBLE_TAP_MS = 3000;

drawCharts();
enhancePickers();
document.querySelector(".is-invalid")?.scrollIntoView({ block: "center" });
document.querySelector(".tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center", behavior: "instant" });
returnToPlace();
if (document.querySelector(".plan-form")) import("./plan-form.js");
if (document.getElementById("bulk")) import("./bulk.js");
if (document.getElementById("coding")) import("./coding.js");
if (document.querySelector("template[data-zone]")) import("./repeated-hour.js");
if (document.querySelector("[data-suggest]")) import("./suggestion.js");

document.addEventListener("theme-changed", drawCharts);
document.addEventListener("htmx:afterSwap", drawCharts);
document.addEventListener("htmx:beforeSwap", (event) => {
  if (event.detail.shouldSwap) dropCharts();
});
// A page that nobody is looking at does not ask for news.
document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden) event.preventDefault();
});

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
  const boxes = [...(event.target.closest("[data-tick-all]")?.form.querySelectorAll("tbody :enabled") ?? [])];
  const wereAllTicked = boxes.every((box) => box.checked);
  boxes.forEach((box) => (box.checked = !wereAllTicked));
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  // A second tap on a slow connection must not record the same thing twice.
  const isRepeat = form.method === "post" && Date.now() - form.dataset.sentAt < DOUBLE_TAP_MS;
  if (isRepeat || (form.dataset.confirm && !confirm(form.dataset.confirm))) {
    event.preventDefault();
  } else {
    form.dataset.sentAt = Date.now();
  }
});
