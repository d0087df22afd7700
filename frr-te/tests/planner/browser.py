# SPDX-License-Identifier: GPL-2.0-or-later
"""Headless Chromium, driven through its DevTools pipe with a real mouse and keyboard."""

import json
import os
import select
import subprocess


class Browser:
    def __init__(self, profile):
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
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

    def open(self, path, scripts=True):
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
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
            ({{ x: box.x + box.width / 2, y: box.y + box.height / 2 }})
        }}""")

    def drag(self, start, right=0, down=0):
        end = {"x": start["x"] + right, "y": start["y"] + down}
        for kind, place in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      buttons=int(kind != "mouseReleased"), **place)

    def click(self, selector, text=""):
        self.drag(self.place_of(selector, text))

    def type(self, selector, text):
        self.click(selector)
        self.value("document.activeElement.select()")
        self.call("Input.insertText", text=text)
