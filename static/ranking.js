// Conveniences for the list of choices. The form works without them. All words come from the page.
for (const list of document.querySelectorAll(".options")) {
  const question = list.parentElement;
  const inputs = [...list.querySelectorAll("input")];
  const summary = question.querySelector(".chosen-so-far");
  const isListed = (input) => input.value.trim() !== "";
  const rank = (input) => Number(input.value) || 0;
  const ranked = () => inputs.filter((input) => rank(input) > 0).sort((a, b) => rank(a) - rank(b));

  const refresh = () => {
    for (const input of inputs) {
      const row = input.closest("li");
      const button = row.querySelector("button");
      row.classList.toggle("listed", isListed(input));
      if (button) button.firstChild.data = isListed(input) ? list.dataset.remove : list.dataset.add;
    }
    if (!summary) return;
    const names = ranked().map((input) => `${rank(input)}.\u00a0${input.labels[0].textContent}`);
    summary.lastElementChild.textContent = names.join(", ") || summary.dataset.empty;
  };

  list.addEventListener("input", refresh);
  list.addEventListener("click", ({ target }) => {
    const input = target.closest("button")?.parentElement.querySelector("input");
    if (!input) return;
    input.value = isListed(input) ? "" : Math.max(0, ...inputs.map(rank)) + 1;
    const ranks = [...new Set(ranked().map(rank))];
    for (const other of ranked()) other.value = ranks.indexOf(rank(other)) + 1;
    refresh();
  });

  // Up and Down go to the same control of the next row that is shown.
  list.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    const column = [...list.querySelectorAll(`li:not([hidden]) ${event.target.localName}`)];
    column[column.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  });

  const filter = question.querySelector("input[type=search]");
  filter?.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  filter?.addEventListener("input", () => {
    const wanted = filter.value.trim().toLowerCase();
    const rows = [...list.children];
    for (const row of rows) {
      row.hidden = !row.firstElementChild.textContent.toLowerCase().includes(wanted);
    }
    const status = filter.nextElementSibling;
    status.textContent = rows.every((row) => row.hidden) ? status.dataset.none : "";
  });

  refresh();
  for (const part of question.querySelectorAll("[data-scripted]")) part.hidden = false;
}
