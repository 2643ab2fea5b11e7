// The counter's scan box, which takes a scanner's keys or the camera, and the entries that outlive a refresh.
const LOOK_EVERY_MS = 200;
const scan = document.getElementById("scan");
const box = scan.elements.scan;
const camera = scan.querySelector("[data-camera]");
const video = scan.querySelector("video");

// A scanner types wherever the focus is. On a phone the focus would bring up the keyboard.
if (matchMedia("(pointer: fine)").matches) box.focus({ preventScroll: true });
document.addEventListener("keydown", (event) => {
  const isCharacter = /^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey;
  if (isCharacter && !event.target.matches("input:not([type=checkbox]), select, textarea")) box.focus();
});

camera.hidden = !("BarcodeDetector" in window && navigator.mediaDevices);
camera.addEventListener("click", () => (video.srcObject ? closeCamera() : look()));
addEventListener("pagehide", closeCamera);

async function look() {
  const failure = scan.querySelector(".caution");
  failure.hidden = camera.disabled = true;
  try {
    const detector = new BarcodeDetector();
    const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
    Object.assign(video, { srcObject: stream, hidden: false });
    Object.assign(camera, { disabled: false, ariaPressed: "true" });
    await video.play();
    while (video.srcObject === stream) {
      const [code] = await detector.detect(video);
      if (code) {
        box.value = code.rawValue;
        closeCamera();
        scan.requestSubmit();
      }
      await new Promise((resume) => setTimeout(resume, LOOK_EVERY_MS));
    }
  } catch (error) {
    closeCamera();
    failure.hidden = error.name === "AbortError";
  }
}

function closeCamera() {
  video.srcObject?.getTracks().forEach((track) => track.stop());
  Object.assign(video, { srcObject: null, hidden: true });
  Object.assign(camera, { disabled: false, ariaPressed: "false" });
}

// News redraws the page. What the user has typed, ticked or chosen is put back.
const entries = new Map();
const valueName = (field) => (field.type === "checkbox" ? "checked" : "value");
document.addEventListener("input", ({ target }) => {
  if (target.id && target.closest(".counter .card")) entries.set(target.id, target[valueName(target)]);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const [id, value] of entries) {
    const field = document.getElementById(id);
    if (field) field[valueName(field)] = value;
  }
});

// A form that was refused or questioned gets back what was sent.
const entered = document.getElementById("entered");
if (entered) {
  const sent = new FormData(entered);
  const form = document.getElementById(sent.get("field"))?.form;
  for (const field of form?.querySelectorAll("input:not([type=hidden]), select") ?? []) {
    if (field.type === "checkbox") field.checked = sent.getAll(field.name).includes(field.value);
    else if (sent.has(field.name)) field.value = sent.get(field.name);
  }
}
document.addEventListener("formdata", ({ target, formData }) => {
  if (target.matches(".counter .card, .counter .card form")) formData.set("field", target.querySelector("[id]")?.id ?? "");
});
