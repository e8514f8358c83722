// Sorts and filters the tables. A click on a row shows its code.
document.addEventListener("DOMContentLoaded", () => {
  const words = new Intl.Collator("en", { numeric: true });
  const number = (text) => parseFloat(text.replace("−", "-").replaceAll(",", ""));
  const compare = (a, b) => number(a) - number(b) || isNaN(number(a)) - isNaN(number(b)) || words.compare(a, b);

  for (const table of document.querySelectorAll('[id^="tbl-"]:not([id$="-drm"]) table')) {
    const [body] = table.tBodies;
    const headers = [...table.tHead.rows[0].cells];
    body.onclick = ({ target }) => {
      if (!target.closest("a") && !getSelection().toString()) target.closest("tr").querySelector('a[href^="#code="]')?.click();
    };
    headers.forEach((header, column) => {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "fcc-sort" });
      button.append(...header.childNodes);
      header.append(button);
      header.onclick = () => {
        const sign = header.ariaSort === "ascending" ? -1 : 1;
        headers.forEach((other) => (other.ariaSort = null));
        header.ariaSort = sign > 0 ? "ascending" : "descending";
        body.append(...[...body.rows].sort((a, b) => sign * compare(a.cells[column].textContent, b.cells[column].textContent)));
      };
    });
    if (body.rows.length > 8) {
      const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
      filter.oninput = () => {
        const wanted = filter.value.toLowerCase();
        for (const row of body.rows) row.hidden = !row.textContent.replace(/\s+/g, " ").toLowerCase().includes(wanted);
      };
      table.before(filter);
    }
  }
});
