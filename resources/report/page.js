const panel = document.querySelector("aside");

function mark(section) {
  for (const item of document.querySelectorAll("[data-section]")) {
    item.classList.toggle("chosen", item.dataset.section === section);
  }
}

// Opening the panel makes the page narrower. What was clicked stays at its height on the screen.
function setOpen(isOpen, anchor) {
  const top = anchor.getBoundingClientRect().top;
  panel.hidden = !isOpen;
  document.body.classList.toggle("inspecting", isOpen);
  scrollBy(0, anchor.getBoundingClientRect().top - top);
}

// A section without a part of its own in the report has its row in the table.
function described(section) {
  const part = document.querySelector(`main [data-shows~="${section}"]`);
  if (part) return part.cloneNode(true);
  const row = document.querySelector(`main tr[data-section="${section}"]`);
  const table = document.createElement("table");
  if (row) table.append(row.closest("table").tHead.cloneNode(true), row.cloneNode(true));
  return table;
}

let clicked = document.body;

function show(event) {
  const item = event.target.closest("main [data-section]");
  if (!item) return;
  clicked = item;
  panel.querySelector("div").replaceChildren(described(item.dataset.section));
  mark(item.dataset.section);
  setOpen(true, item);
}

function close() {
  mark(null);
  setOpen(false, clicked);
}

document.addEventListener("click", show);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter") show(event);
  if (event.key === "Escape") close();
});
panel.querySelector("button").addEventListener("click", close);

for (const heading of document.querySelectorAll("h2")) {
  const button = document.createElement("button");
  button.textContent = heading.textContent;
  button.addEventListener("click", () => heading.scrollIntoView());
  document.querySelector("nav").append(button);
}
