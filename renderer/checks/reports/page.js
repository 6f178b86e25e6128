const form = document.getElementById("filters");
const rows = [...document.querySelectorAll("#rows tbody tr")];

function filter() {
  const words = form.querySelector("input").value.toLowerCase().split(/\s+/);
  const chosen = [...form.querySelectorAll("select")].filter((select) => select.value);
  for (const row of rows) {
    const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden =
      !words.every((word) => text.includes(word)) ||
      !chosen.every((select) => row.cells[select.dataset.column].textContent === select.value);
  }
  form.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
filter();
