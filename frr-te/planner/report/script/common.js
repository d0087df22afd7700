// SPDX-License-Identifier: GPL-2.0-or-later
// What all parts of a report's script use. They are joined into one, in the order of subdir.am.
// Text from the user's files reaches the page through textContent alone.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const data = JSON.parse(document.getElementById("data").textContent);
const links = (data.links ?? [])
                  .map(([name, from, to, capacity, metric, delay, reverse], id) =>
                           ({id, name, from, to, capacity, metric, delay, reverse}));
const routers = (data.routers ?? []).map((name, id) => ({id, name, out: [], in : []}));
for (const link of links) {
    routers[link.from].out.push(link);
    routers[link.to].in.push(link);
}

function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addButton(parent, text, label, onclick) {
    return add(parent, "button", {textContent: text, title: label, ariaLabel: label, onclick});
}

// The other direction too, as a map draws each as half of the cable.
const cablesOf = ids => [...ids].flatMap(id => [id, links[id].reverse ?? id]);

const percent = share => `${(100 * share).toFixed(1)}%`;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const delayText = microseconds =>
    `${(microseconds / 1000).toFixed(microseconds < 1000 ? 3 : 1)} ms`;
const rateUnits = {
    G: 1e9,
    M: 1e6,
    k: 1e3
};

function rateText(bits) {
    const rounded = Number(Math.round(bits).toPrecision(3));
    const [unit, size] = Object.entries(rateUnits).find(([, size]) => rounded >= size) ?? ["", 1];
    return `${rounded / size}${unit}`;
}

// A view is what one map shows: a title, each link's utilization, the links that have failed, and
// those that are down for a part of its time.
function loadText(view, id) {
    if (view.failed.has(id))
        return "failed";
    return percent(view.loads[id]) + (view.interrupted?.has(id) ? ", failed for a time" : "");
}
