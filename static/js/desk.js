// Small comforts for the ministry's pages. Every page works without them.

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = false;
});

for (const all of document.querySelectorAll("[data-tick-all]")) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll(`[name="${all.dataset.tickAll}"]`)) {
      box.checked = all.checked;
    }
  });
}

async function follow(bar) {
  try {
    const job = await (await fetch(bar.dataset.poll)).json();
    if (job.state !== bar.dataset.state) return location.reload();
    if (job.steps) Object.assign(bar, { max: job.steps, value: job.done });
  } catch {
    // The network may come back; the job goes on regardless.
  }
  setTimeout(follow, 1000, bar);
}
document.querySelectorAll("progress[data-poll]").forEach(follow);

// A district of another province would give an empty list.
const [province, district] = ["province", "district"].map((id) => document.getElementById(id));
function offerDistricts() {
  for (const option of district.options) {
    option.hidden = Boolean(province.value && option.value) && option.dataset.province !== province.value;
  }
  if (district.selectedOptions[0].hidden) district.value = "";
}
if (province && district?.querySelector("[data-province]")) {
  province.addEventListener("change", offerDistricts);
  offerDistricts();
}
