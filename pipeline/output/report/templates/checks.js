// The list of every check: sorting, filtering, and showing a place in the 3D view.
(() => {
  const element = name => document.getElementById(`checks-${name}`);
  const checks = JSON.parse(element("data").textContent), AT_ONCE = 200;
  const alphabet = new Intl.Collator(undefined, {numeric: true});
  const headings = [...element("table").tHead.rows[0].cells], rows = element("table").tBodies[0];
  let column = headings.length - 1, falling = true, most = AT_ONCE;

  // A value that is infinite or not a number arrives as null, and counts as the worst.
  const compared = (a, b) => typeof a === "string" ? alphabet.compare(a, b)
    : (a ?? Number.MAX_VALUE) - (b ?? Number.MAX_VALUE);

  function link(row, check) {
    if (!check?.point || !window.showPlace) return;
    row.classList.add("placed");
    row.tabIndex = 0;
    row.onclick = () => {
      document.querySelector("tr.chosen")?.classList.remove("chosen");
      row.classList.add("chosen");
      showPlace(check);
      document.getElementById("view-canvas").scrollIntoView({block: "nearest"});
    };
    row.onkeydown = event => { if (event.key === "Enter") row.onclick(); };
  }

  function list() {
    const words = element("filter").value.toLowerCase().split(/\s+/), kind = element("kind").value;
    const least = element("least").valueAsNumber;
    const found = checks.filter(check => {
      const text = `${check.name} ${check.cells.slice(0, 3).join(" ")}`.toLowerCase();
      return (!kind || check.cells[0] === kind) && words.every(word => text.includes(word))
        && !((check.order.at(-1) ?? Infinity) < least);
    }).sort((a, b) => (falling ? -1 : 1) * compared(a.order[column], b.order[column]));
    rows.replaceChildren();
    for (const check of found.slice(0, most)) {
      const row = rows.insertRow();
      row.classList.toggle("fails", !check.holds);
      check.cells.forEach((text, k) =>
        Object.assign(row.insertCell(), {textContent: text, className: headings[k].className}));
      link(row, check);
    }
    headings.forEach((heading, k) =>
      heading.setAttribute("aria-sort", k !== column ? "none" : falling ? "descending" : "ascending"));
    element("count").textContent = `${found.length} of ${checks.length} checks`
      + (found.length > most ? `, the first ${most} shown` : "");
    element("more").hidden = found.length <= most;
  }

  for (const check of checks) check.order = check.cells.map((text, k) => k in check.numbers ? check.numbers[k] : text);
  for (const kind of new Set(checks.map(check => check.cells[0]))) element("kind").add(new Option(kind, kind));
  headings.forEach((heading, k) => heading.onclick = () => {
    falling = k === column ? !falling : heading.className === "number";
    column = k;
    list();
  });
  for (const name of ["filter", "kind", "least"]) element(name).oninput = list;
  element("more").onclick = () => { most *= 5; list(); };
  for (const row of document.querySelectorAll("tr[data-check]")) {
    link(row, checks.find(check => check.name === row.dataset.check));
  }
  list();
  if (checks[0].point) window.showPlace?.(checks[0]);
})();
