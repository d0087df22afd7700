# SPDX-License-Identifier: GPL-2.0-or-later
"""Headless Chromium, driven through its DevTools pipe with a real mouse, fingers and keyboard."""

import json
import os
import select
import subprocess

CTRL, SHIFT = 2, 8
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "End": 35, "Home": 36, "ArrowLeft": 37,
             "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    def __init__(self, profile):
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--disable-smooth-scrolling",
                 "--window-size=1400,1000", "--remote-debugging-pipe", f"--user-data-dir={profile}",
                 *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        # It reads from descriptor 3, and writes to 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread, self.calls, self.session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")
        self.value("new Promise(go => document.readyState == 'complete' ? go() : onload = go)")
        self.become("desktop")

    def close(self):
        self.process.terminate()
        self.process.communicate(timeout=60)

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 180)[0], "Chromium does not answer"
            block = self.process.stdout.read(1 << 20)
            assert block, "Chromium has ended"
            self.unread += block
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **parameters):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.calls:
            pass
        assert "result" in answer, answer
        return answer["result"]

    def become(self, device):
        self.is_phone = device == "phone"
        width, height = (390, 800) if self.is_phone else (1400, 1000)
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=self.is_phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=self.is_phone, maxTouchPoints=2)

    def open(self, address, scripts=True):
        """As a new page, also where only the part after # differs."""
        self.load("about:blank")
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.load(address)

    def load(self, address):
        self.events.clear()
        self.call("Page.navigate", url=address)
        while not any(event.get("method") == "Page.loadEventFired" for event in self.events):
            self.receive()

    def errors(self):
        return [event for event in self.events
                if event.get("method") in ("Runtime.exceptionThrown", "Log.entryAdded")]

    def value(self, expression):
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                           awaitPromise=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def until(self, condition):
        assert self.value(f"""new Promise(go => {{
            const deadline = Date.now() + 20000;
            const look = () => ({condition}) ? go(true)
                : Date.now() > deadline ? go(false) : setTimeout(look, 20);
            look();
        }})"""), condition

    def settle(self):
        self.value("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")

    def texts(self, selector):
        """Of the elements that can be seen."""
        return self.value(f"""[...document.querySelectorAll({json.dumps(selector)})]
            .filter(one => one.getClientRects().length).map(one => one.textContent)""")

    def place_of(self, selector, text=""):
        """The middle of the first such element that has this text, once it is on the screen."""
        return self.value(f"""{{
            const element = [...document.querySelectorAll({json.dumps(selector)})].find(
                one => one.getClientRects().length && one.textContent.includes({json.dumps(text)}));
            element.scrollIntoView({{ block: "center", inline: "nearest" }});
            const box = element.getBoundingClientRect();
            const [left, right] = [Math.max(box.left, 0), Math.min(box.right, innerWidth)];
            ({{ x: (left + right) / 2, y: box.y + box.height / 2 }})
        }}""")

    def mouse(self, kind, place, **details):
        self.call("Input.dispatchMouseEvent", type=kind, **place, **details)

    def touch(self, *ways):
        """Each finger goes through its places."""
        for step, places in enumerate(zip(*ways)):
            self.call("Input.dispatchTouchEvent", type="touchMove" if step else "touchStart",
                      touchPoints=[{"id": finger, **place} for finger, place in enumerate(places)])
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
        self.settle()

    def drag(self, start, right=0, down=0, clicks=1):
        way = line_from(start, right, down)
        if self.is_phone:
            return self.touch(way)
        self.mouse("mousePressed", start, button="left", buttons=1, clickCount=clicks)
        for place in way[1:]:
            self.mouse("mouseMoved", place, button="left", buttons=1)
        self.mouse("mouseReleased", way[-1], button="left", clickCount=clicks)

    def pinch_out(self, middle, by):
        self.touch(*(line_from({**middle, "x": middle["x"] + side * 30}, side * by, 0)
                     for side in (-1, 1)))

    def wheel(self, place, down, modifiers=0):
        self.mouse("mouseWheel", place, deltaX=0, deltaY=down, modifiers=modifiers)
        self.settle()

    def click(self, selector, text=""):
        self.drag(self.place_of(selector, text))

    def press(self, *keys, modifiers=0):
        for key in keys:
            text = {"Enter": "\r"}.get(key, "" if key in KEY_CODES else key)
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, modifiers=modifiers,
                          text=text if kind == "keyDown" else "",
                          windowsVirtualKeyCode=KEY_CODES.get(key, 0))

    def focus(self, selector):
        self.value(f"document.querySelector({json.dumps(selector)}).focus()")

    def type(self, selector, text):
        self.click(selector)
        self.value("document.activeElement.select()")
        self.press(*text)


def line_from(start, right, down):
    steps = range(6 if right or down else 1)
    return [{"x": start["x"] + right * step / 5, "y": start["y"] + down * step / 5}
            for step in steps]
