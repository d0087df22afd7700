// SPDX-License-Identifier: GPL-2.0-or-later
// The panel that says what is selected. A section has a title, lines, and tables whose rows start
// with the key that a click on them chooses.

const hint = "Choose a link, a router or a row. To zoom, hold Ctrl and turn the wheel, or " +
    "double-click. The address of this page keeps what you see.";

class Panel {
    constructor(after) {
        this.element =
            Object.assign(document.createElement("aside"), {className: "card", tabIndex: -1});
        after.after(this.element);
    }

    show(sections, close) {
        const focused = this.element.contains(document.activeElement) && document.activeElement;
        this.element.replaceChildren();
        this.element.classList.toggle("empty", sections.length === 0);
        if (sections.length === 0)
            add(this.element, "p", {textContent: hint});
        sections.forEach(section => this.addSection(section, close));
        if (focused)
            this.element.focus({preventScroll: true});
    }

    addSection({title, kind, lines = [], tables = []}, close) {
        const section = add(this.element, "section");
        addButton(section, "\u00d7", `Close: ${title}`, () => close(kind)).className = "close";
        add(section, "h2", {textContent: title});
        lines.forEach(line => add(section, "p", {textContent: line}));
        addButton(section, "Map", "Go to the maps",
                  () => document.querySelector(".maps").scrollIntoView());
        const listed = document.querySelector(`.listing tr.chosen[data-key^=${kind}]`);
        if (listed)
            addButton(section, "Table", "Go to its row", () => {
                listed.scrollIntoView({block: "center"});
                focusRow(listed);
            });
        for (const {headings, rows} of tables.filter(table => table.rows.length > 0)) {
            const table = add(section, "table");
            for (const [key, ...cells] of [[null, ...headings], ...rows]) {
                const row = table.insertRow();
                for (const cell of cells)
                    add(row, row.rowIndex ? "td" : "th",
                        {textContent: cell, className: cell.length > 10 ? "long" : ""});
                if (key)
                    row.dataset.key = key;
            }
            placeTabStop(table);
        }
    }
}
