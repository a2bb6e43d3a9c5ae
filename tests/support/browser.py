"""A page of our own in headless Chromium, driven through its debugging pipe."""

import base64
import json
import os
import shutil
import subprocess

import pytest

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe --window-size=1400,900"
)


class Browser:
    def __init__(self, page, profile):
        program = shutil.which("chromium") or pytest.skip("chromium is not installed")
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        # It takes its orders from descriptor 3, and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null', "sh", program, *FLAGS.split(), *as_root]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen([*command, f"--user-data-dir={profile}", "about:blank"], **pipes)
        self.events, self._count, self._session, self._unread, self._page = [], 0, {}, b"", page

    def __enter__(self):
        target = self.ask("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.ask("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.ask(f"{domain}.enable")
        self.ask("Page.navigate", url=self._page.as_uri())
        while not self.value("location.protocol === 'file:' && document.readyState === 'complete'"):
            self.value("new Promise((done) => setTimeout(done, 50))")
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()

    def ask(self, method, **parameters):
        self._count += 1
        order = {"id": self._count, "method": method, "params": parameters} | self._session
        self.process.stdin.write(json.dumps(order).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self._next()).get("id") != self._count:
            self.events.append(answer)
        return answer.get("result", {})

    def _next(self):
        while b"\0" not in self._unread:
            more = self.process.stdout.read1()
            assert more, "the browser has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def value(self, expression):
        answer = self.ask("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        return answer.get("result", {}).get("value")

    def click_section(self, section, on_map=0):
        """With the mouse, in the middle of its line."""
        x, y = self.value(f"""(() => {{
            const line = document.querySelectorAll('svg.map')[{on_map}].querySelector('[data-section="{section}"]');
            line.scrollIntoView({{block: 'center'}});
            const at = line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM());
            return [at.x, at.y] }})()""")
        for kind in ("mousePressed", "mouseReleased"):
            self.ask("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.ask("Page.captureScreenshot")["data"]))

    def said(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]
