// The operator's care round.
import { answer, begin, mark, round, stops } from "./round.js";

round.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: stop, submitter: button } = event;
  // The outbox guards against repeats here, not the page's pause between two posts.
  event.stopPropagation();
  const fields = { task: stop.elements.task.value, note: stop.elements.note.value, answer: button.value };
  if (await answer(stop, fields, button.textContent, button.value !== "ok")) stop.reset();
});

begin((fields) => {
  const stop = stops.find((form) => form.elements.task.value === fields.task);
  if (stop) mark(stop, stop.querySelector(`button[value="${fields.answer}"]`).textContent, fields.answer !== "ok");
});
