// data-shown-when="FIELD VALUE..." shows a field, and sends it, only while another holds one of those values.
function update() {
  for (const input of document.querySelectorAll("[data-shown-when]")) {
    const [name, ...values] = input.dataset.shownWhen.split(" ");
    const isShown = values.includes(input.form.elements[name].value);
    input.closest("[class^=field-], .mb-3").hidden = input.disabled = !isShown;
    if (input.tomselect) input.tomselect[isShown ? "enable" : "disable"]();
  }
}

document.addEventListener("change", update);
update();
