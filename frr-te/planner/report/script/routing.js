// SPDX-License-Identifier: GPL-2.0-or-later
// Where each demand goes, by the rules of plan/igp.cpp and plan/traffic.cpp. The page works this
// out when it is asked, as it could not hold the way of every demand under every failure.

const demands =
    (data.plan?.demands ?? []).map(([name, from, to, rate], id) => ({id, name, from, to, rate}));
const demandsTo = routers.map(() => []);
demands.forEach(demand => demandsTo[demand.to].push(demand));

// By demand: its paths as pairs of a share and links, from what plan_report.cpp has written.
function tunnelsIn(list) {
    const tunnels = {};
    for (let at = 0; at < list.length; at += 3) {
        const [demand, share, last] = list.slice(at, at + 3);
        const path = [];
        for (let step = last; step > 0; step = data.plan.steps[2 * step])
            path.unshift(data.plan.steps[2 * step + 1]);
        tunnels[demand] ??= [];
        if (path.length > 0)
            tunnels[demand].push([share, path]);
    }
    return tunnels;
}

// The routers that reach `tail`, the nearest first, and the links by which each goes there.
function igpTree(tail, failed) {
    const metric = link => link.metric === null || failed.has(link.id) ||
                                   (link.to !== tail && data.plan.barred.includes(link.to))
                               ? Infinity
                               : link.metric;
    const distances = routers.map(router => router.id === tail ? 0 : Infinity);
    const order = [];
    for (const reached = new Set([tail]); reached.size > 0;) {
        const nearest = [...reached].reduce((a, b) => distances[b] < distances[a] ? b : a);
        reached.delete(nearest);
        order.push(nearest);
        for (const link of routers[nearest].in)
            if (distances[nearest] + metric(link) < distances[link.from]) {
                distances[link.from] = distances[nearest] + metric(link);
                reached.add(link.from);
            }
    }
    const ways = [];
    for (const router of order)
        ways[router] = routers[router].out.filter(link => distances[link.to] + metric(link) ===
                                                          distances[router]);
    return {order, ways};
}

const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);

class Routing {
    constructor(title, failed, tunnels) {
        Object.assign(this, {title, failed, tunnels});
    }

    pathsOf(demand) {
        return this.tunnels[demand.id]?.length ? this.tunnels[demand.id] : null;
    }

    // With the tunnels that other routers' traffic enters, by their head-end.
    treeTo(tail) {
        const entrances = [];
        for (const demand of demandsTo[tail])
            if (data.plan.entersTunnels && this.pathsOf(demand))
                entrances[demand.from] ??= demand;
        return {...igpTree(tail, this.failed), entrances};
    }

    * trees() {
        for (const {id} of routers)
            if (demandsTo[id].length > 0)
                yield [this.treeTo(id), demandsTo[id]];
    }

    // Adds demands of one tail to `rates`, by link. Returns what each tunnel takes.
    follow({order, ways, entrances}, followed, rates) {
        const waiting = routers.map(() => 0);
        const carried = new Map();
        const enter = (demand, rate) => carried.set(demand, (carried.get(demand) ?? 0) + rate);
        for (const demand of followed)
            if (this.pathsOf(demand))
                enter(demand, demand.rate);
            else
                waiting[demand.from] += demand.rate;
        for (const router of [...order].reverse())
            if (entrances[router])
                enter(entrances[router], waiting[router]);
            else
                for (const link of ways[router]) {
                    rates[link.id] += waiting[router] / ways[router].length;
                    waiting[link.to] += waiting[router] / ways[router].length;
                }
        for (const [demand, rate] of carried)
            for (const [share, path] of this.pathsOf(demand))
                path.forEach(id => {
                    rates[id] += share * rate;
                });
        return carried;
    }

    // Finds each link's `loads`; and by demand, what its tunnel has `carried` and its `igpWay`.
    carry() {
        const rates = links.map(() => 0);
        Object.assign(this, {carried: [], igpWay: []});
        for (const [tree, own] of this.trees()) {
            this.follow(tree, own, rates).forEach((rate, demand) => {
                this.carried[demand.id] = rate;
            });
            const onward = quickestWays(tree);
            own.forEach(demand => {
                this.igpWay[demand.id] = onward[demand.from];
            });
        }
        this.loads = links.map(link => link.capacity && rates[link.id] / link.capacity);
        return this;
    }

    linksOf(demand) {
        const rates = links.map(() => 0);
        this.follow(this.treeTo(demand.to), [demand], rates);
        return links.filter(link => rates[link.id] > 0).map(link => link.id);
    }

    // By demand: how much of it crosses this link.
    ratesOn(id) {
        const inTunnel = demand =>
            sum(this.pathsOf(demand), ([share, path]) => path.includes(id) ? share : 0);
        const rates = [];
        for (const [{order, ways, entrances}, own] of this.trees()) {
            const shares = [];
            for (const router of order)
                shares[router] =
                    entrances[router]
                        ? inTunnel(entrances[router])
                        : sum(ways[router],
                              link => ((link.id === id) + shares[link.to]) / ways[router].length);
            for (const demand of own)
                rates[demand.id] = demand.rate * (this.pathsOf(demand) ? inTunnel(demand)
                                                                       : shares[demand.from] ?? 0);
        }
        return rates;
    }
}

// By router: the delay and the hops of the IGP's quickest way, if it has one.
function quickestWays({order, ways}) {
    const onward = [];
    for (const router of order)
        onward[router] = ways[router]
                             .map(link => ({
                                      delay: link.delay + onward[link.to].delay,
                                      hops: 1 + onward[link.to].hops
                                  }))
                             .sort((a, b) => a.delay - b.delay)[0] ??
                         {delay: 0, hops: 0};
    return onward;
}
