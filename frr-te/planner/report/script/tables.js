// SPDX-License-Identifier: GPL-2.0-or-later
// Tables that sort, and rows that can be chosen by the mouse and the keyboard.

const collator = new Intl.Collator(undefined, {numeric: true});

// A long table is slow to lay out again.
function setText(cell, text) {
    if (cell.textContent !== String(text))
        cell.textContent = text;
}

function sortRows(table, valueOf, compare) {
    const rows = [...table.tBodies[0].rows].map(row => [valueOf(row), row]);
    rows.sort(([a], [b]) => compare(a, b));
    table.tBodies[0].replaceChildren(...rows.map(([, row]) => row));
}

// False if the reader has chosen no column.
function sortAsChosen(table) {
    const heading = table.querySelector("th[aria-sort]");
    if (!heading)
        return false;
    const amount = text => (parseFloat(text) || 0) * (rateUnits[text.at(-1)] ?? 1);
    const compare = heading.matches(".number") ? (a, b) => amount(a) - amount(b) : collator.compare;
    const sign = heading.ariaSort === "ascending" ? 1 : -1;
    sortRows(table, row => row.cells[heading.cellIndex].textContent,
             (a, b) => sign * compare(a, b));
    return true;
}

function enableSorting(table) {
    for (const heading of all("th", table)) {
        const text = heading.textContent;
        heading.replaceChildren();
        add(heading, "button", {textContent: text, title: "Sort"}).onclick = () => {
            const rises =
                heading.ariaSort ? heading.ariaSort === "descending" : !heading.matches(".number");
            all("th", table).forEach(other => other.removeAttribute("aria-sort"));
            heading.ariaSort = rises ? "ascending" : "descending";
            sortAsChosen(table);
            placeTabStop(table);
        };
    }
}

const choosableRows = table => all("tr[data-key]:not([hidden])", table);
const idOf = row => Number(row.dataset.key.split(":")[1]);

// A table's rows are one stop of the Tab key, and the arrow keys move among them.
function placeTabStop(table, row = table.querySelector("tr.chosen") ?? choosableRows(table)[0]) {
    all("tr[tabindex]", table).forEach(other => other !== row && other.removeAttribute("tabindex"));
    if (row)
        row.tabIndex = 0;
}

function focusRow(row) {
    placeTabStop(row.closest("table"), row);
    row.focus();
}

function moveAmongRows(event) {
    const rows = choosableRows(event.target.closest("table"));
    const at = rows.indexOf(event.target);
    const next = {ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1}[event.key];
    if (next !== undefined) {
        event.preventDefault();
        focusRow(rows[next] ?? event.target);
    }
}

// Within its own table, so that the page stays where it is.
function revealRow(row) {
    const listing = row.closest(".listing");
    if (!listing)
        return;
    const [outer, inner] = [listing, row].map(element => element.getBoundingClientRect());
    if (inner.top < outer.top + listing.querySelector("thead").offsetHeight ||
        inner.bottom > outer.bottom)
        listing.scrollTop += inner.top - outer.top - outer.height / 2;
}

// The columns after the link's name, ends and capacity are those of the maps.
function showLoads(table, views) {
    const first = 4;
    for (const row of table.tBodies[0].rows)
        views.forEach((view, at) => setText(row.cells[first + at], loadText(view, idOf(row))));
}
