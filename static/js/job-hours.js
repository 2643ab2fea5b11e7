// The timer, and the box that shows its time or takes a typed one.
import { job, record, toHours } from "./job-state.js";
import { asClock, timerOf } from "./job-timer.js";

// More than this is likelier minutes typed as hours, or a timer left running overnight.
const LONGEST_SHIFT_HOURS = 16;
const form = document.getElementById("job-hours");
const button = document.getElementById("job-timer");
const box = form?.elements.hours;
const timer = timerOf(job.dataset.user, job.dataset.url);

function draw() {
  button.lastElementChild.textContent = timer.isRunning() ? button.dataset.stop : button.dataset.start;
  if (document.activeElement === box || box.validity.customError) return;
  box.value = timer.isRunning() || timer.hours() ? asClock(timer.hours()) : "";
}

export function runTimer() {
  if (!form) return;
  timer.run();
  draw();
}

// The time that is not booked yet, as "1:30". Empty if it is under a minute.
export function unbooked() {
  const clock = asClock(form ? timer.hours() : 0);
  return clock === "0:00" ? "" : clock;
}

export const isTimeReadable = () => !form || box.reportValidity();

// False if the user thinks better of it.
export function bookTime() {
  if (unbooked() && timer.hours() > LONGEST_SHIFT_HOURS && !confirm(form.dataset.tooLong.replace("%(time)s", unbooked()))) {
    box.focus();
    return false;
  }
  if (unbooked()) record("hours", { hours: unbooked(), trade: form.elements.trade.value }, `${form.dataset.label} ${unbooked()}`);
  timer.clear();
  box?.blur();
  if (form) draw();
  return true;
}

if (form) {
  box.addEventListener("focus", () => box.select());
  box.addEventListener("input", () => {
    const hours = box.value.trim() ? toHours(box.value) : 0;
    const isValid = hours >= 0 && hours < 10_000;
    box.setCustomValidity(isValid ? "" : form.dataset.invalid);
    if (isValid) timer.stopAt(hours);
    draw();
  });
  button.addEventListener("click", () => {
    box.setCustomValidity("");
    if (timer.isRunning()) timer.stopAt(timer.hours());
    else timer.run();
    draw();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (unbooked()) bookTime();
    else box.focus();
  });
  setInterval(draw, 5000);
  draw();
}
