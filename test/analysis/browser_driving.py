"""Headless Chromium through chromedriver's own protocol, on loopback."""

import json
import os
import re
import shutil
import subprocess
from contextlib import closing, contextmanager
from http.client import HTTPConnection

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
    *(["--no-sandbox"] if os.geteuid() == 0 else []),
]


class Browser:
    def __init__(self, port, profile):
        self._port, self._session = port, "/session"
        options = {
            "binary": shutil.which("chromium"),
            "args": [*FLAGS, f"--user-data-dir={profile}"],
        }
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}}
        self._session += "/" + self.call("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def call(self, path, method="POST", **body):
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=120)) as connection:
            connection.request(method, self._session + path, json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    def open(self, path, width=1200, height=900):
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.call("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=screen)
        self.call("/url", url=path.as_uri())

    def value(self, expression):
        return self.call("/execute/sync", script=f"return {expression}", args=[])

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r}).textContent")

    def click(self, selector):
        self.call(f"{self._element(selector)}/click")

    def press(self, selector, keys):
        self.call(f"{self._element(selector)}/value", text=keys)

    def complaints(self):
        """Script errors, and anything that the page tried to load from outside."""
        messages = [entry["message"] for entry in self.call("/se/log", type="browser")]
        return [each for each in messages if not each.startswith("chrome")]  # its own start page

    def close(self):
        self.call("", method="DELETE")

    def _element(self, selector):
        (identifier,) = self.call("/element", using="css selector", value=selector).values()
        return f"/element/{identifier}"


@contextmanager
def open_browser(profile):
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            announcements = (
                re.search(r"successfully on port (\d+)", each) for each in driver.stdout
            )
            with closing(Browser(int(next(filter(None, announcements))[1]), profile)) as browser:
                yield browser
        finally:
            driver.terminate()
