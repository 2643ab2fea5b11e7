// A button in a long list, such as a step's "Done", reloads the page. This returns to the row, where the next one is.
const content = () => document.querySelector("#live");

document.addEventListener("submit", (event) => {
  if (!event.target.closest(".line-actions, .advice")) return;
  sessionStorage.place = JSON.stringify({ path: location.pathname, top: content().getBoundingClientRect().top });
});

export function returnToPlace() {
  const place = JSON.parse(sessionStorage.place ?? "null");
  sessionStorage.removeItem("place");
  // A refusal stands at the top, and must be seen.
  if (place?.path === location.pathname && place.top < 0 && !document.querySelector("main > .alert:not(.alert-success)")) {
    scrollBy({ top: content().getBoundingClientRect().top - place.top, behavior: "instant" });
  }
}
