// Filter the scorecard by paper and verdict. Without JavaScript every row shows.
document.addEventListener("DOMContentLoaded", () => {
  const form = document.getElementById("claim-filters");
  if (!form) return;
  const rows = [...document.querySelectorAll(".claim[data-paper]")];
  const filter = () => {
    const choices = [...new FormData(form)].filter(([, value]) => value);
    for (const row of rows) row.hidden = choices.some(([key, value]) => row.dataset[key] !== value);
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").value = `${shown} of ${rows.length} claims`;
  };
  form.addEventListener("change", filter);
  form.hidden = false;
  filter();
});
