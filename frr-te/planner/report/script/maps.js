// SPDX-License-Identifier: GPL-2.0-or-later
// The maps, which all show the same part of the network.

class NetworkMap {
    constructor(svg) {
        this.svg = svg;
        this.size = {width: svg.viewBox.baseVal.width, height: svg.viewBox.baseVal.height};
        this.paths = [];
        for (const path of all("path", svg))
            this.paths[path.dataset.key.split(":")[1]] = path;
        this.circles = all("circle", svg);
        // Names stand in the order in which they get to choose a place.
        this.names = all("text", svg).map(text => ({
                                              text,
                                              id: Number(text.dataset.router),
                                              width: 6.7 * [...text.textContent].length,
                                              ...this.placeOf(text.dataset.router),
                                          }));
        this.halo = document.createElementNS(svg.namespaceURI, "path");
        this.halo.classList.add("halo");
    }

    placeOf(router) {
        return {x: this.circles[router].cx.baseVal.value, y: this.circles[router].cy.baseVal.value};
    }

    show(transform) {
        this.svg.firstChild.setAttribute("transform", transform);
        // Until it is zoomed, a finger on the map scrolls the page.
        this.svg.style.touchAction = transform.k > 1 ? "none" : "pan-y";
        // From here on, sizes are in pixels.
        const box = this.svg.getBoundingClientRect();
        const zoom = transform.k * box.width / this.size.width;
        this.svg.style.setProperty("--zoom", zoom);
        this.placeNames(transform.invert([0, 0]), zoom, box);
    }

    placeNames([x, y], zoom, {width, height}) {
        const mostNames = 300;
        const isFound = name => name.text.classList.contains("found");
        const visible =
            this.names.map(name => ({name, x: (name.x - x) * zoom, y: (name.y - y) * zoom}))
                .filter(at => at.x >= 0 && at.x <= width && at.y >= 0 && at.y <= height)
                .sort((a, b) => isFound(b.name) - isFound(a.name));
        const taken = visible.map(at => ({...at, across: 4, up: 4}));
        const isFree = box =>
            box.y > box.up && box.y < height - box.up &&
            !taken.some(other => Math.abs(other.x - box.x) < other.across + box.across &&
                                 Math.abs(other.y - box.y) < other.up + box.up);
        this.names.forEach(name => name.text.classList.add("crowded"));
        for (const at of visible.slice(0, mostNames)) {
            const across = at.name.width / 2;
            const boxes = data.namePlaces.map(
                ([side, down]) => ({
                    x: Math.max(across, Math.min(at.x + side * (across + 7), width - across)),
                    y: at.y + down,
                    across,
                    up: 6,
                }));
            const box = boxes.find(isFree) ?? (isFound(at.name) ? boxes[0] : null);
            if (!box)
                continue;
            taken.push(box);
            at.name.text.setAttribute("x", x + box.x / zoom);
            at.name.text.setAttribute("y", y + (box.y + 4) / zoom);
            at.name.text.classList.remove("crowded");
        }
    }

    paint(view) {
        this.svg.ariaLabel = this.svg.parentNode.querySelector("figcaption span").textContent =
            view.title;
        for (const {id, from, to, capacity} of links) {
            const path = this.paths[id];
            const band = data.bands.find(([upTo]) => view.loads[id] <= upTo) ?? data.bands.at(-1);
            path.setAttribute("stroke", band[1]);
            path.classList.toggle("failed", view.failed.has(id));
            path.classList.toggle("interrupted", Boolean(view.interrupted?.has(id)));
            path.firstChild.textContent =
                `${routers[from].name} to ${routers[to].name}: ` +
                loadText(view, id).replace("%", `% of ${rateText(capacity)}`);
        }
    }

    mark(ids) {
        const marked = new Set(ids);
        this.svg.classList.toggle("focused", marked.size > 0);
        this.paths.forEach((path, id) => path.classList.toggle("marked", marked.has(id)));
        this.halo.setAttribute("d",
                               [...marked].map(id => this.paths[id].getAttribute("d")).join(""));
        if (marked.size > 0)
            this.svg.firstChild.prepend(this.halo);
        else
            this.halo.remove();
    }

    markRouters(ids) {
        const found = new Set(ids);
        for (const {id, text} of this.names)
            [text, this.circles[id]].forEach(part => part.classList.toggle("found", found.has(id)));
    }
}

class Maps {
    // `onMoved` is called when a gesture has ended, and `onChosen` with the key of what was
    // clicked.
    constructor(onMoved, onChosen) {
        this.each = all("svg.network").map(svg => new NetworkMap(svg));
        this.size = this.each[0].size;
        this.first = d3.select(this.each[0].svg);
        this.transform = d3.zoomIdentity;
        const maps = this;
        const keepWithin = d3.zoom().constrain();
        this.zoom = d3.zoom()
                        .scaleExtent([1, 64])
                        .clickDistance(4)
                        .filter(() => this.isGesture(window.event))
                        .constrain((transform, extent) =>
                                       keepWithin(transform, extent, this.roomAt(transform.k)))
                        .on("zoom",
                            function() {
                                maps.show(d3.zoomTransform(this));
                            })
                        .on("end", onMoved);
        for (const {svg} of this.each) {
            d3.select(svg).call(this.zoom);
            this.listen(svg, onChosen);
        }
        new ResizeObserver(() => this.show(this.transform)).observe(this.each[0].svg.parentNode);
    }

    // The wheel alone scrolls the page.
    isGesture(event) {
        if (event.type === "wheel")
            return event.ctrlKey || event.metaKey;
        return event.type === "touchstart" ? event.touches.length > 1 || this.transform.k > 1
                                           : !event.button;
    }

    // Once the map is zoomed, a router at its edge can come to the middle.
    roomAt(zoom) {
        const margin = Math.min(zoom - 1, 1) / zoom / 2;
        const {width, height} = this.size;
        return [[-margin * width, -margin * height], [(1 + margin) * width, (1 + margin) * height]];
    }

    listen(svg, onChosen) {
        // d3 leaves the wheel to the browser at either end of the range.
        svg.addEventListener("wheel", event => this.isGesture(event) && event.preventDefault(),
                             {passive: false});
        // A click waits, as it may be the first half of a double click.
        let timer = null;
        svg.addEventListener("click", event => {
            clearTimeout(timer);
            if (event.detail < 2)
                timer = setTimeout(onChosen, 300, keyNear(event));
        });
        svg.tabIndex = 0;
        svg.onkeydown = event => {
            const step = this.size.width / 8 / this.transform.k;
            const move = (right, down) =>
                this.zoom.translateBy(this.first, right * step, down * step);
            const action = {
                "+": () => this.zoomBy(1.6),
                "=": () => this.zoomBy(1.6),
                "-": () => this.zoomBy(1 / 1.6),
                "0": () => this.fit(),
                ...(this.transform.k > 1 && {
                    ArrowLeft: () => move(1, 0),
                    ArrowRight: () => move(-1, 0),
                    ArrowUp: () => move(0, 1),
                    ArrowDown: () => move(0, -1),
                }),
            }[event.key];
            if (action && !event.ctrlKey && !event.metaKey) {
                event.preventDefault();
                action();
            }
        };
    }

    show(transform) {
        this.transform = transform;
        for (const map of this.each) {
            d3.select(map.svg).property("__zoom", transform);
            map.show(transform);
        }
    }

    zoomBy(factor) {
        this.zoom.scaleBy(this.first, factor);
    }

    // The zoom, and the point of the drawing that is in the middle.
    get centre() {
        return [
            this.transform.k, ...this.transform.invert([this.size.width / 2, this.size.height / 2])
        ];
    }

    goTo(zoom, x, y) {
        this.zoom.scaleTo(this.first, zoom);
        this.zoom.translateTo(this.first, x, y);
    }

    fit() {
        this.goTo(1, 0, 0);
    }

    // The larger the network, the closer one must come to read a router's neighbourhood.
    goToRouters(ids) {
        const places = ids.map(id => this.each[0].placeOf(id));
        const range = axis => [Math.min(...places.map(at => at[axis])),
                               Math.max(...places.map(at => at[axis]))];
        const [[left, right], [top, bottom]] = [range("x"), range("y")];
        const widest =
            0.8 * Math.min(this.size.width / (right - left), this.size.height / (bottom - top));
        this.goTo(Math.min(widest, Math.max(2, Math.sqrt(routers.length) / 3)), (left + right) / 2,
                  (top + bottom) / 2);
    }
}

// Lines are thinner than fingers.
function keyNear({clientX, clientY}) {
    for (const distance of [0, 3, 6, 9, 12])
        for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 6) {
            const element = document.elementFromPoint(clientX + distance * Math.cos(angle),
                                                      clientY + distance * Math.sin(angle));
            if (element?.matches(".network [data-key]"))
                return element.dataset.key;
        }
    return null;
}
