// Swagger UI's headings skip a level under the title, and it has no setting for them.
const reference = document.querySelector("#swagger-ui");
const LEVELS = { "h3.opblock-tag, section.models > h4": 2, ".opblock h4": 3, ".opblock h5": 4 };

new MutationObserver(() => {
  for (const [selector, level] of Object.entries(LEVELS)) {
    reference.querySelectorAll(selector).forEach((heading) => heading.setAttribute("aria-level", level));
  }
}).observe(reference, { childList: true, subtree: true });
