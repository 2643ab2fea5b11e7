// What Swagger UI leaves out for screen readers and keyboards, and has no setting for.
const reference = document.querySelector("#swagger-ui");
const MISSING = {
  ".information-container": { role: "region", "aria-label": "About the API" },
  ".scheme-container": { role: "region", "aria-label": "Authorization" },
  "h3.opblock-tag, section.models > h4": { "aria-level": 2 },
  ".opblock h4": { "aria-level": 3 },
  ".opblock h5": { "aria-level": 4 },
  "pre.microlight": { tabindex: 0 },
};

new MutationObserver(() => {
  for (const [selector, attributes] of Object.entries(MISSING)) {
    for (const element of reference.querySelectorAll(selector)) {
      Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
    }
  }
  for (const select of reference.querySelectorAll("[data-param-name] select")) {
    select.setAttribute("aria-label", select.closest("[data-param-name]").dataset.paramName);
  }
  // A link inside a button cannot be told from it, and the button does the same.
  reference.querySelectorAll("button a[href]").forEach((link) => link.removeAttribute("href"));
}).observe(reference, { childList: true, subtree: true });
