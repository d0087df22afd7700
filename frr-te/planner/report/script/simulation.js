// SPDX-License-Identifier: GPL-2.0-or-later
// The page of a simulation: any two schemes side by side, over the whole run or at a chosen time.

class SimulationPage {
    constructor() {
        const {schemes, times} = data.simulation;
        this.choices = {time: times.length, scheme: schemes.length, beside: schemes.length};
        // What chooses the scheme of each map.
        this.kinds = ["beside", "scheme"].slice(-data.views.length);
    }

    addControls(tools, select) {
        this.menus =
            all(".maps figcaption")
                .slice(0, data.simulation.schemes.length > 1 ? 2 : 0)
                .map((caption, at) => {
                    const menu = add(caption, "select", {ariaLabel: `The scheme of map ${at + 1}`});
                    menu.append(
                        ...data.simulation.schemes.map(({name}, id) => new Option(name, id)));
                    menu.onchange = () => select({[this.kinds[at]]: Number(menu.value)});
                    caption.firstChild.hidden = true;
                    return menu;
                });

        // The slider's last place is the whole run.
        const end = data.simulation.times.length;
        const goTo = time => select({time: time < end ? time : undefined}, {isStep: true});
        let timer = null;
        const pause = () => {
            timer = clearInterval(timer);
            play.textContent = "Play";
        };
        const step = () => {
            goTo((this.slider.valueAsNumber + 1) % (end + 1));
            if (this.slider.valueAsNumber === end)
                pause();
        };
        const play = addButton(tools, "Play", "Play or pause", () => {
            if (timer)
                return pause();
            play.textContent = "Pause";
            timer = setInterval(step, Math.min(500, 20000 / end));
            step();
        });
        this.slider =
            add(tools, "input", {type: "range", min: 0, max: end, value: end, ariaLabel: "Time"});
        this.slider.oninput = () => {
            pause();
            goTo(this.slider.valueAsNumber);
        };
        this.clock = add(tools, "span", {className: "time"});
    }

    viewOf({name, peaks, frames}) {
        const {failed, interrupted} = data.simulation.times[this.time] ?? data.simulation.whole;
        const thousandths = frames[this.time];
        return {
            title: name,
            loads: thousandths?.map(load => load / 1000) ?? peaks,
            failed: new Set(failed),
            interrupted: new Set(interrupted)
        };
    }

    viewsOf(selection) {
        const {schemes, times, whole, shown} = data.simulation;
        const chosen = this.kinds.map((kind, at) => selection[kind] ?? shown[at]);
        if (this.views && this.time === selection.time && String(chosen) === String(this.chosen))
            return this.views;
        Object.assign(this, {time: selection.time, chosen});
        this.slider.value = this.time ?? times.length;
        this.clock.textContent = this.slider.ariaValueText = (times[this.time] ?? whole).name;
        this.menus.forEach((menu, at) => {
            menu.value = chosen[at];
        });
        this.views = chosen.map(id => this.viewOf(schemes[id]));
        all("#links th button").slice(-chosen.length).forEach((heading, at) => {
            heading.textContent = this.views[at].title;
        });
        return this.views;
    }

    link({id}) {
        return {
            tables: [{
                headings: ["Scheme", `Peak: ${this.clock.textContent}`],
                rows: data.simulation.schemes.map(
                    (scheme,
                     at) => [`scheme:${at}`, scheme.name, loadText(this.viewOf(scheme), id)]),
            }],
        };
    }
}
