// Conveniences for the list of choices. The form works without them.
for (const list of document.querySelectorAll(".options")) {
  const inputs = [...list.querySelectorAll("input")];
  const refresh = () => {
    for (const input of inputs) {
      const row = input.closest("li");
      const button = row.querySelector("button");
      row.classList.toggle("listed", input.value.trim() !== "");
      if (button) {
        button.hidden = false;
        button.firstChild.textContent = input.value.trim() ? list.dataset.remove : list.dataset.add;
      }
    }
  };
  const rank = (input) => Number(input.value) || 0;

  list.addEventListener("input", refresh);
  list.addEventListener("click", ({ target }) => {
    const input = target.closest("button")?.parentElement.querySelector("input");
    if (!input) return;
    input.value = input.value.trim() ? "" : Math.max(0, ...inputs.map(rank)) + 1;
    const ranks = [...new Set(inputs.map(rank).filter((n) => n > 0))].sort((a, b) => a - b);
    for (const other of inputs) if (rank(other) > 0) other.value = ranks.indexOf(rank(other)) + 1;
    refresh();
  });

  const filter = list.parentElement.querySelector("input[type=search]");
  if (filter) {
    filter.closest(".field").hidden = false;
    filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    filter.addEventListener("input", () => {
      const wanted = filter.value.trim().toLowerCase();
      for (const row of list.children) {
        row.hidden = !row.firstElementChild.textContent.toLowerCase().includes(wanted);
      }
    });
  }
  refresh();
}
