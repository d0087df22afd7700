// SPDX-License-Identifier: GPL-2.0-or-later
// One selection, which every map and table shows, and which the page's address keeps. It has at
// most one link, router or tunnel, beside whatever else the page lets one choose.

const things = ["link", "router", "tunnel"];
const noThing = Object.fromEntries(things.map(kind => [kind, undefined]));
const folded = text =>
    text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("_", " ").toLowerCase();

class Explorer {
    constructor(page) {
        this.page = page;
        this.selection = {};
        this.maps = new Maps(() => this.saveSoon(), key => this.choose(key));
        this.panel = new Panel(document.querySelector(".maps + .legend"));
        this.addTools();
        document.addEventListener("click", event => {
            const row = event.target.closest("tr[data-key]");
            if (row)
                this.chooseRow(row);
        });
        document.addEventListener("keydown", event => this.press(event));
        addEventListener("popstate", () => this.load());
        this.load();
    }

    addTools() {
        const tools = Object.assign(document.createElement("div"), {className: "tools"});
        document.querySelector(".maps").before(tools);
        this.field =
            add(tools, "input", {type: "search", placeholder: "Find a router, link or tunnel"});
        this.field.ariaLabel = this.field.placeholder;
        this.field.oninput = () => {
            const found = this.search();
            if (found.length > 0)
                this.maps.goToRouters(found);
            this.saveSoon();
        };
        this.field.onkeydown = event => {
            const [best] = event.key === "Enter" ? this.search() : [];
            if (best !== undefined) {
                this.maps.goToRouters([best]);
                this.choose(`router:${best}`);
                document.querySelector(".maps").scrollIntoView();
            }
        };
        addButton(tools, "+", "Zoom in", () => this.maps.zoomBy(1.6));
        addButton(tools, "\u2212", "Zoom out", () => this.maps.zoomBy(1 / 1.6));
        addButton(tools, "Fit", "Show the whole network", () => this.maps.fit());
        this.page.addControls(tools, (changes, how) => this.select(changes, how));
        this.summary = add(tools, "span", {className: "summary", role: "status"});
        new ResizeObserver(
            () => document.documentElement.style.setProperty("--tools", `${tools.offsetHeight}px`))
            .observe(tools);
    }

    press(event) {
        if (event.key === "Escape" && event.target !== this.field)
            this.select(things.some(kind => kind in this.selection) ? noThing
                                                                    : {failure: undefined});
        else if (event.target.matches("tr") && ["Enter", " "].includes(event.key)) {
            event.preventDefault();
            this.chooseRow(event.target);
        } else if (event.target.matches("tr"))
            moveAmongRows(event);
    }

    // Without a key, as after a click beside everything, no thing is selected.
    choose(key) {
        const [kind, id] = key?.split(":") ?? ["link"];
        this.select({...(things.includes(kind) && noThing), [kind]: id && Number(id)});
    }

    // On a phone, the panel may open over it.
    chooseRow(row) {
        focusRow(row);
        this.choose(row.dataset.key);
        const {bottom} = row.getBoundingClientRect();
        const panel = this.panel.element.getBoundingClientRect();
        if (panel.top > 0 && bottom > panel.top)
            scrollBy(0, bottom - panel.top + 8);
    }

    // A step, as of the slider, is no place to come back to.
    select(changes, {isStep = false} = {}) {
        if (Object.entries(changes).every(([kind, id]) => this.selection[kind] === id))
            return;
        if (!isStep)
            this.save();
        this.selection = Object.fromEntries(
            Object.entries({...this.selection, ...changes}).filter(([, id]) => id !== undefined));
        this.render();
        if (isStep)
            this.saveSoon();
        else
            history.pushState(null, "", this.address());
    }

    address() {
        const fields = new URLSearchParams(this.selection);
        if (this.field.value)
            fields.set("find", this.field.value);
        if (this.maps.transform.k > 1)
            fields.set("view", this.maps.centre.map(number => number.toFixed(2)).join("_"));
        return `#${fields}`;
    }

    save() {
        this.timer = clearTimeout(this.timer);
        if (this.address() !== (location.hash || "#"))
            history.replaceState(null, "", this.address());
    }

    // Browsers limit how often a page may change its address.
    saveSoon() {
        this.timer ??= setTimeout(() => this.save(), 300);
    }

    load() {
        const fields = new URLSearchParams(location.hash.slice(1));
        const choices =
            Object.entries({link: links.length, router: routers.length, ...this.page.choices});
        this.selection =
            Object.fromEntries(choices
                                   .filter(([kind, count]) => /^\d+$/.test(fields.get(kind)) &&
                                                              Number(fields.get(kind)) < count)
                                   .map(([kind]) => [kind, Number(fields.get(kind))]));
        this.field.value = fields.get("find") ?? "";
        const view = fields.get("view")?.split("_").map(Number);
        this.maps.goTo(...(view?.length === 3 && view.every(Number.isFinite) ? view : [1, 0, 0]));
        this.render();
        this.search();
    }

    render() {
        const views = this.page.viewsOf(this.selection);
        if (views !== this.views) {
            this.views = views;
            this.maps.each.forEach((map, at) => map.paint(views[at]));
            const table = document.getElementById("links");
            showLoads(table, views);
            if (!sortAsChosen(table))
                this.page.orderLinks?.(table);
        }
        const thing = this.describeThing();
        this.maps.each.forEach((map, at) => map.mark(thing?.marked[at] ?? []));
        this.markRows(new Set(thing?.related));
        this.panel.show([this.page.situation?.(), thing].filter(Boolean),
                        kind => this.select({[kind]: undefined}));
    }

    describeThing() {
        const [link, router] = [links[this.selection.link], routers[this.selection.router]];
        const onAllMaps = ids => this.views.map(() => ids);
        if (link) {
            const {lines = [], ...more} = this.page.link(link);
            const ends = `From ${routers[link.from].name} to ${routers[link.to].name}`;
            const facts = [
                rateText(link.capacity), link.metric && `metric ${link.metric}`,
                link.delay && delayText(link.delay)
            ];
            return {
                ...more,
                kind: "link",
                title: `Link ${link.name}`,
                marked: onAllMaps([link.id]),
                lines: [`${ends}: ${facts.filter(Boolean).join(", ")}.`, ...lines]
            };
        }
        if (router) {
            const {lines, tables = [], related = []} = this.page.router?.(router) ?? {};
            const own = {
                headings: [
                    "Link to", ...all("#links th")
                                   .slice(-this.views.length)
                                   .map(heading => heading.textContent)
                ],
                rows: router.out.map(({id, to}) => [`link:${id}`, routers[to].name,
                                                    ...this.views.map(view => loadText(view, id))]),
            };
            return {
                kind: "router",
                title: `Router ${router.name}`,
                lines,
                tables: [own, ...tables],
                marked: onAllMaps(cablesOf(router.out.map(({id}) => id))),
                related: [...related, ...own.rows.map(([key]) => key)]
            };
        }
        return "tunnel" in this.selection
                   ? {kind: "tunnel", ...this.page.tunnel(this.selection.tunnel)}
                   : null;
    }

    markRows(related) {
        const chosen = new Set(Object.entries(this.selection).map(pair => pair.join(":")));
        for (const table of all(".row table")) {
            for (const row of all("tr[data-key]", table)) {
                row.classList.toggle("chosen", chosen.has(row.dataset.key));
                row.classList.toggle("related", related.has(row.dataset.key));
                row.hidden &&= !chosen.has(row.dataset.key);
            }
            placeTabStop(table);
            const first =
                table.querySelector(".chosen") ?? table.querySelector(".related:not([hidden])");
            if (first)
                revealRow(first);
        }
    }

    // Marks routers and filters the tables. Returns the router of just this name, or else all
    // whose names have its words.
    search() {
        const words = this.field.value.split(/\s+/).filter(Boolean).map(folded);
        const matches = text => words.every(word => folded(text).includes(word));
        const rows = all(".listing tbody tr");
        for (const row of rows)
            row.hidden = !matches([...row.cells].map(cell => cell.textContent).join("\t"));
        all(".listing table").forEach(table => placeTabStop(table, choosableRows(table)[0]));
        const found = words.length ? routers.filter(({name}) => matches(name)) : [];
        const named = found.filter(({name}) => folded(name) === words.join(" "));
        this.maps.each.forEach(map => map.markRouters(found.map(({id}) => id)));
        this.maps.show(this.maps.transform);
        this.summary.textContent =
            words.length ? `${counted(found.length, "router")}, ${
                               counted(rows.filter(row => !row.hidden).length, "row")}`
                         : "";
        return (named.length ? named : found).map(({id}) => id);
    }
}

document.body.classList.add("live");
all("main table").forEach(enableSorting);
if (links.length > 0) {
    document.body.classList.add("has-panel");
    new Explorer(data.plan ? new PlanPage() : new SimulationPage());
}
