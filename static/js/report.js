// Shows the chosen machine's open reports. The page carries them, so that this needs no network.
const form = document.getElementById("report");
const { equipment } = form.elements;

function showOpenReports() {
  for (const report of form.querySelectorAll(".open-report")) report.hidden = report.dataset.machine !== equipment.value;
}

function choose(code) {
  if (equipment.tomselect) equipment.tomselect.setValue(code, true);
  else equipment.value = code;
  equipment.dispatchEvent(new Event("change"));
}

// With no network, a scanned label opens the kept page, which names no machine.
function chooseScanned() {
  const code = new URLSearchParams(location.search).get("equipment")?.trim().toLowerCase();
  choose([...equipment.options].find(({ value }) => value.toLowerCase() === code)?.value ?? "");
}

equipment.addEventListener("change", showOpenReports);
form.addEventListener("reset", () => setTimeout(chooseScanned));
if (equipment.value) showOpenReports();
else chooseScanned();
