import { loadScript } from "./scripts.js";

// Makes each record picker searchable. Typing asks the server, which knows records that the page does not.
export async function enhancePickers() {
  const pickers = document.querySelectorAll("select[data-picker]:not(.tomselected)");
  if (!pickers.length) return;
  await loadScript(document.body.dataset.tomselect);
  for (const select of pickers) {
    if (select.tomselect) continue;
    const source = select.dataset.picker;
    new TomSelect(select, {
      plugins: select.multiple ? { remove_button: { title: document.body.dataset.remove } } : [],
      maxOptions: null,
      // A delayed refresh would reopen a picker that the user has left, and take the focus back.
      refreshThrottle: 0,
      onItemAdd() {
        this.setTextboxValue("");
      },
      // Near the foot of the window, as in a sticky bar, the choices would open out of sight.
      onDropdownOpen(dropdown) {
        const { top, bottom } = this.control.getBoundingClientRect();
        const height = dropdown.offsetHeight;
        this.wrapper.classList.toggle("opens-up", bottom + height > innerHeight && top > height);
      },
      searchField: ["text", "foundBy"],
      load: source ? (text, offer) => ask(select, text).then(offer, () => offer()) : null,
      render: { no_results: (_, escape) => `<div class="no-results">${escape(document.body.dataset.noMatch)}</div>` },
    });
    copyAriaAttributes(select);
  }
}

// The label now names the search box, so a screen reader must find the field's help and errors there too.
function copyAriaAttributes(select) {
  const box = select.tomselect.focus_node;
  for (const name of ["aria-label", "aria-describedby", "aria-invalid"]) {
    if (select.hasAttribute(name)) box.setAttribute(name, select.getAttribute(name));
  }
  box.setAttribute("aria-required", select.required);
  select.setAttribute("aria-hidden", "true");
}

// The server also finds a record by a code that it once had, which the record's text would not match.
async function ask(select, text) {
  const found = await search(select.dataset.picker, text, select.dataset.former);
  for (const option of found) {
    option.foundBy = text;
    const known = select.tomselect?.options[option.value];
    if (known) known.foundBy = text;
  }
  if (select.tomselect) select.tomselect.lastQuery = null;
  return found;
}

async function search(source, text, former) {
  const answer = await fetch(`${source}?${new URLSearchParams({ q: text, ...(former && { former }) })}`);
  return (await answer.json()).results;
}
