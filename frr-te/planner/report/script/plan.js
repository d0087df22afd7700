// SPDX-License-Identifier: GPL-2.0-or-later
// The page of a plan: the IGP beside the tunnels, with nothing failed or after a chosen failure.

class PlanPage {
    constructor() {
        const {failed, tunnels, failures} = data.plan;
        this.choices = {failure: failures.length, tunnel: demands.length};
        this.planned =
            data.views.map(({title, loads}, at) => Object.assign(
                               new Routing(title, new Set(failed), at ? tunnelsIn(tunnels) : {}), {loads}));
        this.hasDelays = links.some(link => link.delay > 0);
        this.drawn =
            new Map(all("#tunnels td, .figures .card > *").map(cell => [cell, cell.textContent]));
    }

    addControls(tools, select) {
        if (!data.plan.failures.length)
            return;
        this.menu = add(tools, "select", {ariaLabel: "Failure"});
        this.menu.append(
            new Option(data.plan.failed.length ? "The fresh plan" : "What if this fails?", ""),
            ...data.plan.failures.map(({name}, id) => new Option(name, id)));
        this.menu.onchange = () =>
            select({failure: this.menu.value ? Number(this.menu.value) : undefined});
    }

    viewsOf(selection) {
        const failure = data.plan.failures[selection.failure];
        if (this.menu)
            this.menu.value = selection.failure ?? "";
        if (this.views && failure === this.failure)
            return this.views;
        if (this.failure)
            this.drawn.forEach((text, cell) => setText(cell, text));
        this.failure = failure;
        this.broken = tunnelsIn(failure?.rerouted ?? []);
        this.views = failure ? this.viewsAfter(failure) : this.planned;
        if (failure) {
            this.showFigures();
            this.showTunnels();
        }
        all("#tunnels").forEach(sortAsChosen);
        return this.views;
    }

    viewsAfter({links: failed, rerouted}) {
        const before = data.plan.configured ?? data.plan.tunnels;
        const tunnels = {...tunnelsIn(before), ...tunnelsIn(rerouted)};
        return [
            new Routing("After the failure: the IGP alone", new Set(failed), {}).carry(),
            new Routing("After the failure: as configured", new Set(failed), tunnels).carry()
        ];
    }

    showFigures() {
        const [, overloaded] = data.bands.map(([upTo]) => upTo).reverse();
        this.views.forEach(({loads}, at) => {
            const [label, value, note] = all(".figures .card")[at].children;
            label.textContent = `After the failure, ${at ? "with tunnels" : "IGP alone"}`;
            value.textContent = percent(loads.reduce((a, b) => Math.max(a, b)));
            note.textContent =
                `${counted(loads.filter(load => load > overloaded).length, "link")} overloaded`;
        });
    }

    stateOf(demand, isReached) {
        const isBroken = demand.id in this.broken;
        if (this.views[1].pathsOf(demand))
            return isBroken ? "other paths" : "as planned";
        return !isReached ? "cut off" : isBroken ? "down, on the IGP" : "on the IGP";
    }

    showTunnels() {
        const routing = this.views[1];
        for (const row of all("#tunnels tbody tr")) {
            const demand = demands[idOf(row)];
            const igp = routing.igpWay[demand.id];
            const paths = routing.pathsOf(demand)?.map(
                ([, path]) => ({hops: path.length, delay: delayOf(path)}));
            const ways = paths ?? (igp ? [igp] : []);
            const [hops, delay] =
                ["hops", "delay"].map(key => Math.max(...ways.map(way => way[key])));
            const cells = [
                this.stateOf(demand, igp), rateText(routing.carried[demand.id] ?? demand.rate),
                paths?.length ?? "-", ways.length ? hops : "-",
                ways.length ? delayText(delay) : "-", igp ? delayText(igp.delay) : "-",
                igp?.delay ? (delay / igp.delay).toFixed(2) : "-"
            ];
            [...row.cells].slice(3).forEach((cell, at) => setText(cell, cells[at]));
        }
    }

    // The busiest first, as it was drawn.
    orderLinks(table) {
        sortRows(table, row => Math.max(...this.views.map(view => view.loads[idOf(row)])),
                 (a, b) => b - a);
    }

    situation() {
        return this.failure && {
            title: `Failure of ${this.failure.name}`,
            lines: this.failure.lines,
            kind: "failure"
        };
    }

    link({id}) {
        const mostRows = 100;
        const [igp, ours] = this.views.map(view => view.ratesOn(id));
        const largest = demand => Math.max(igp[demand.id], ours[demand.id]);
        const crossing = demands.filter(largest).sort((a, b) => largest(b) - largest(a));
        const shown = crossing.slice(0, mostRows);
        const [before, after] = this.views.map(view => loadText(view, id));
        const count = rates => counted(rates.filter(Boolean).length, "demand");
        return {
            lines: this.views[0].failed.has(id) ? ["It has failed."] : [
                `Under the IGP alone: ${before}, from ${count(igp)}.`,
                `With the tunnels: ${after}, from ${count(ours)}.`,
                ...(shown.length < crossing.length ? [`These are the ${mostRows} largest.`] : [])],
            tables: [{
                headings: ["From", "To", "IGP alone", "Planned", "By"],
                rows: shown.map(demand => [
                    `tunnel:${demand.id}`, routers[demand.from].name, routers[demand.to].name,
                    ...[igp, ours].map(rates => rateOrDash(rates[demand.id])),
                    this.views[1].pathsOf(demand) ? "tunnel" : "IGP"]),
            }],
            related: demands.filter(demand => ours[demand.id]).map(demand => `tunnel:${demand.id}`),
        };
    }

    router({id}) {
        const headed =
            demands.filter(demand => demand.from === id && this.views[1].pathsOf(demand));
        return {
            lines: [`It is the head of ${counted(headed.length, "tunnel")}.`],
            tables: [{
                headings: ["Tunnel", "To", "Demand"],
                rows: headed.map(demand => [`tunnel:${demand.id}`, demand.name,
                                            routers[demand.to].name, rateText(demand.rate)]),
            }],
            related: headed.map(demand => `tunnel:${demand.id}`),
        };
    }

    tunnel(id) {
        const demand = demands[id];
        const [igp, ours] = this.views.map(view => view.linksOf(demand));
        const igpWay = quickestWays(this.views[0].treeTo(demand.to))[demand.from];
        const paths = this.views[1].pathsOf(demand);
        const isTunnel = paths || id in this.broken;
        const ends = `from ${routers[demand.from].name} to ${routers[demand.to].name}`;
        return {
            title: `${isTunnel ? "Tunnel" : "Demand"} ${demand.name}`,
            lines: [
                `${rateText(demand.rate)} ${ends}: ${this.stateOf(demand, igpWay)}.`,
                ...(igpWay?.delay ? [`The IGP's delay is ${delayText(igpWay.delay)}.`] : [])
            ],
            tables: [{
                headings: ["Share", "Delay", "Path"],
                rows: (paths ?? [])
                          .map(([share, path]) => [null, percent(share),
                                                   this.hasDelays ? delayText(delayOf(path)) : "-",
                                                   pathText(path)]),
            }],
            marked: [cablesOf(igp), cablesOf(ours)],
            related: ours.map(link => `link:${link}`),
        };
    }
}

const rateOrDash = rate => rate ? rateText(rate) : "-";
const delayOf = path => sum(path, id => links[id].delay);

// With a link's name where there are parallel ones.
function pathText(path) {
    return routers[links[path[0]].from].name +
           path.map(id => {
                   const {name, from, to} = links[id];
                   const isParallel = routers[from].out.filter(link => link.to === to).length > 1;
                   return ` > ${isParallel ? `[${name}] ` : ""}${routers[to].name}`;
               })
               .join("");
}
