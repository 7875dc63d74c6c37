// Filter the scorecard, and keep the filter in its address. Without JavaScript every row shows.
document.addEventListener("DOMContentLoaded", () => {
  const form = document.getElementById("claim-filters");
  if (!form) return;
  const rows = [...document.querySelectorAll(".claim[data-paper]")];
  const chosen = () => [...new FormData(form)].filter(([, value]) => value);
  const filter = () => {
    const choices = chosen();
    for (const row of rows) row.hidden = choices.some(([key, value]) => row.dataset[key] !== value);
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").value = `${shown} of ${rows.length} claims`;
  };
  const asked = new URLSearchParams(location.search);
  for (const menu of form.querySelectorAll("select")) {
    menu.value = asked.get(menu.name);
    menu.value ||= ""; // a choice that the menu lacks means "All"
  }
  form.addEventListener("change", () => {
    const address = new URL(location);
    address.search = new URLSearchParams(chosen());
    history.replaceState(null, "", address);
    filter();
  });
  form.hidden = false;
  filter();
});
