// SPDX-License-Identifier: GPL-2.0-or-later
// What scripts add to a report: zoom, search, sorting, details and playback. The page is complete
// without them. Text from the user's files reaches the page through textContent alone.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const data = JSON.parse(document.getElementById("data").textContent);

function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addButton(parent, text, label, onclick) {
    const button = add(parent, "button", { textContent: text, title: label, onclick });
    button.setAttribute("aria-label", label);
    return button;
}

// Maps

class NetworkMap {
    constructor(svg, frames) {
        this.svg = svg;
        this.frames = frames;
        this.size = { width: svg.viewBox.baseVal.width, height: svg.viewBox.baseVal.height };
        this.links = all("path", svg).map(path => ({
            path,
            id: Number(path.dataset.key.split(":")[1]),
            colour: path.getAttribute("stroke"),
            title: path.firstChild.textContent,
            failed: path.classList.contains("failed"),
        }));
        // Names stand in the order in which they get to choose a place.
        const circles = all("circle", svg);
        this.routers = all("text", svg).map(text => {
            const circle = circles[text.dataset.router];
            const width = 6.7 * [...text.textContent].length;
            return { text, circle, width, x: circle.cx.baseVal.value, y: circle.cy.baseVal.value };
        });
    }

    show({ x, y, zoom }) {
        const { width, height } = this.size;
        this.svg.setAttribute("viewBox", `${x} ${y} ${width / zoom} ${height / zoom}`);
        // From here on, sizes are in pixels.
        const box = this.svg.getBoundingClientRect();
        const scale = zoom * box.width / width;
        this.svg.style.setProperty("--zoom", scale);
        this.placeNames({ x, y, zoom: scale }, box);
    }

    placeNames({ x, y, zoom }, { width, height }) {
        const mostNames = 300;
        const isFound = router => router.text.classList.contains("found");
        const visible = this.routers
            .map(router => ({ router, x: (router.x - x) * zoom, y: (router.y - y) * zoom }))
            .filter(at => at.x >= 0 && at.x <= width && at.y >= 0 && at.y <= height)
            .sort((a, b) => isFound(b.router) - isFound(a.router));
        const taken = visible.map(at => ({ ...at, across: 4, up: 4 }));
        const isFree = box => box.y > box.up && box.y < height - box.up && !taken.some(other =>
            Math.abs(other.x - box.x) < other.across + box.across &&
            Math.abs(other.y - box.y) < other.up + box.up);
        this.routers.forEach(router => router.text.classList.add("crowded"));
        for (const at of visible.slice(0, mostNames)) {
            const across = at.router.width / 2;
            const boxes = data.namePlaces.map(([side, down]) => ({
                x: Math.max(across, Math.min(at.x + side * (across + 7), width - across)),
                y: at.y + down, across, up: 6,
            }));
            const box = boxes.find(isFree) ?? (isFound(at.router) ? boxes[0] : null);
            if (!box)
                continue;
            taken.push(box);
            at.router.text.setAttribute("x", x + box.x / zoom);
            at.router.text.setAttribute("y", y + (box.y + 4) / zoom);
            at.router.text.classList.remove("crowded");
        }
    }

    // Loads are in thousandths, by link. Without them, the map is as it was drawn.
    paint(loads, failed = []) {
        const down = new Set(failed);
        for (const { path, id, colour, title, failed } of this.links) {
            const band = loads && data.bands.find(([upTo]) => loads[id] <= upTo);
            const load = down.has(id) ? "failed" : loads && `${(loads[id] / 10).toFixed(1)}%`;
            path.setAttribute("stroke", loads ? (band ?? data.bands.at(-1))[1] : colour);
            path.classList.toggle("failed", down.has(id) || (!loads && failed));
            path.firstChild.textContent = load ? title.replace(/\S+(?= of \S+$)/, load) : title;
        }
    }

    mark({ marked = [], compared = [] }) {
        this.svg.classList.toggle("focused", marked.length + compared.length > 0);
        const [first, second] = [new Set(marked), new Set(compared)];
        for (const { path, id } of this.links) {
            path.classList.toggle("marked", first.has(id));
            path.classList.toggle("compared", second.has(id));
        }
    }
}

const maps = all("svg.network").map((svg, at) => new NetworkMap(svg, data.frames?.[at]));
let view = { x: 0, y: 0, zoom: 1 }; // the same for all maps

function moveView(x, y, zoom) {
    const within = (value, whole) => Math.max(0, Math.min(value, whole - whole / zoom));
    view = { x: within(x, maps[0].size.width), y: within(y, maps[0].size.height), zoom };
    maps.forEach(map => map.show(view));
}

// The point that is this far across and down the map stays where it is.
function zoomBy(factor, across = 0.5, down = 0.5) {
    const zoom = Math.max(1, Math.min(view.zoom * factor, 64));
    const shrink = 1 / view.zoom - 1 / zoom;
    moveView(view.x + across * maps[0].size.width * shrink,
             view.y + down * maps[0].size.height * shrink, zoom);
}

function enableZoom({ svg, size }) {
    const zoomAt = (event, factor) => {
        const box = svg.getBoundingClientRect();
        event.preventDefault();
        zoomBy(factor, (event.clientX - box.left) / box.width,
               (event.clientY - box.top) / box.height);
    };
    // The wheel alone scrolls the page, until the map has been zoomed.
    svg.onwheel = event => {
        if (event.ctrlKey || view.zoom > 1)
            zoomAt(event, event.deltaY < 0 ? 1.25 : 0.8);
    };
    svg.ondblclick = event => zoomAt(event, 2);
    let grip = null;
    svg.onpointerdown = event => { grip = { x: event.clientX, y: event.clientY, view }; };
    svg.onpointermove = event => {
        if (!grip || !event.buttons)
            return;
        const [right, down] = [event.clientX - grip.x, event.clientY - grip.y];
        const scale = size.width / view.zoom / svg.getBoundingClientRect().width;
        grip.hasMoved ||= Math.hypot(right, down) > 4;
        moveView(grip.view.x - right * scale, grip.view.y - down * scale, view.zoom);
    };
    svg.addEventListener("click", event => {
        if (grip?.hasMoved)
            event.stopPropagation();
        grip = null;
    });
}

// Details

const panel = add(document.body, "aside", { className: "card", hidden: true });
let repaint = () => maps.forEach(map => map.paint());

function showDetails(key, title) {
    const details = key ? data.details[key] ?? { title } : {};
    panel.replaceChildren();
    panel.hidden = !key;
    document.body.classList.toggle("has-details", Boolean(key));
    all("main tr[data-key]").forEach(row => row.classList.toggle("chosen", row.dataset.key === key));
    repaint();
    maps.forEach(map => map.mark(details));
    if (details.failed)
        maps.at(-1).paint(details.loads, details.failed);
    if (!key)
        return;
    addButton(panel, "\u00d7", "Close", () => showDetails());
    add(panel, "h2", { textContent: details.title });
    details.lines?.forEach(line => add(panel, "p", { textContent: line }));
    const table = add(panel, "table");
    details.rows?.forEach((cells, at) => {
        const row = add(table, "tr");
        cells.forEach(cell => add(row, at ? "td" : "th",
                                  { textContent: cell, className: cell.length > 12 ? "long" : "" }));
        if (details.keys?.[at - 1])
            makeChoosable(row, details.keys[at - 1]);
    });
}

function makeChoosable(row, key) {
    row.dataset.key = key;
    row.tabIndex = 0;
}

function choose(event) {
    const chosen = event.target.closest("[data-key]");
    if (!chosen) {
        if (event.target.closest("svg.network"))
            showDetails();
        return;
    }
    const isOnMap = chosen.closest("svg");
    showDetails(chosen.dataset.key, chosen.firstChild.textContent);
    if (!isOnMap)
        maps.at(-1)?.svg.closest("figure").scrollIntoView({ block: "center" });
}

// Tables

const factors = { k: 1e3, M: 1e6, G: 1e9 };

function enableSorting(table) {
    const collator = new Intl.Collator(undefined, { numeric: true });
    const amount = text => (parseFloat(text) || 0) * (factors[text.at(-1)] ?? 1);
    all("th", table).forEach((heading, column) => {
        const isNumber = heading.classList.contains("number");
        const text = heading.textContent;
        heading.replaceChildren();
        addButton(heading, text, `Sort by ${text}`, () => {
            const order = heading.getAttribute("aria-sort");
            const rises = order ? order === "descending" : !isNumber;
            all("th", table).forEach(other => other.removeAttribute("aria-sort"));
            heading.setAttribute("aria-sort", rises ? "ascending" : "descending");
            const compare = isNumber ? (a, b) => amount(a) - amount(b) : collator.compare;
            const rows = [...table.tBodies[0].rows].map(row => [row.cells[column].textContent, row]);
            rows.sort(([a], [b]) => rises ? compare(a, b) : compare(b, a));
            table.tBodies[0].replaceChildren(...rows.map(([, row]) => row));
        });
    });
}

// Search

const folded = text => text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("_", " ").toLowerCase();

function search(text, summary) {
    const words = folded(text).split(" ").filter(Boolean);
    const matches = content => words.every(word => folded(content).includes(word));
    let rows = 0;
    for (const row of all(".listing tbody tr")) {
        row.hidden = !matches([...row.cells].map(cell => cell.textContent).join(" "));
        rows += !row.hidden;
    }
    const isFound = router => words.length > 0 && matches(router.text.textContent);
    for (const router of maps.flatMap(map => map.routers))
        [router.text, router.circle].forEach(part => part.classList.toggle("found", isFound(router)));
    const found = maps[0].routers.filter(isFound);
    summary.textContent = words.length ? `Routers: ${found.length}. Rows: ${rows}.` : "";
    const { width, height } = maps[0].size;
    moveView(found.length ? found[0].x - width / view.zoom / 2 : view.x,
             found.length ? found[0].y - height / view.zoom / 2 : view.y, view.zoom);
}

// Playback

function enablePlayback(tools) {
    let timer = null;
    const pause = () => {
        timer = clearInterval(timer);
        play.textContent = "Play";
    };
    // The slider's last place is the picture as it was drawn.
    const end = data.times.length;
    const play = addButton(tools, "Play", "Play or pause", () => {
        if (timer)
            return pause();
        play.textContent = "Pause";
        const step = () => {
            slider.value = (slider.valueAsNumber + 1) % (end + 1);
            repaint();
            if (slider.valueAsNumber === end)
                pause();
        };
        timer = setInterval(step, Math.min(500, 20000 / end));
        step();
    });
    const slider = add(tools, "input", { type: "range", min: 0, max: end, value: end, title: "Time" });
    const time = add(tools, "span", { className: "time" });
    repaint = () => {
        maps.forEach(map => map.paint(map.frames[slider.value]));
        time.textContent = data.times[slider.value] ?? "The whole run";
    };
    slider.oninput = () => {
        pause();
        repaint();
    };
    repaint();
}

function addTools() {
    const tools = Object.assign(document.createElement("div"), { className: "tools" });
    maps[0].svg.closest(".row").before(tools);
    const field = add(tools, "input", { type: "search", placeholder: "Find a router, link or tunnel" });
    field.setAttribute("aria-label", field.placeholder);
    addButton(tools, "+", "Zoom in", () => zoomBy(1.6));
    addButton(tools, "\u2212", "Zoom out", () => zoomBy(1 / 1.6));
    addButton(tools, "Fit", "Show the whole network", () => moveView(0, 0, 1));
    if (data.times.length)
        enablePlayback(tools);
    const summary = add(tools, "span", { className: "summary" });
    summary.textContent = "Click a link, a router or a row.";
    field.oninput = () => search(field.value, summary);
}

document.body.classList.add("live");
all("main table").forEach(enableSorting);
all("tr[data-key]").forEach(row => makeChoosable(row, row.dataset.key));
if (maps.length) {
    maps.forEach(enableZoom);
    new ResizeObserver(() => maps.forEach(map => map.show(view))).observe(maps[0].svg.parentNode);
    addTools();
    document.addEventListener("click", choose);
    document.addEventListener("keydown", event => {
        if (event.key === "Escape")
            showDetails();
        else if (event.key === "Enter" && event.target.matches("tr"))
            choose(event);
    });
}
