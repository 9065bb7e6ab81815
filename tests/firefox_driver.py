"""The page in a packaged Firefox, through Selenium. Playwright drives only its own builds."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from driver import HELPERS, Tab
from harness import wait_until
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

_PATH = f"{os.environ['PATH']}{os.pathsep}{Path(__file__).parents[1] / '.venv/gecko/bin'}"
FIREFOX = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
GECKODRIVER = shutil.which("geckodriver", path=_PATH)
_FIND = """([selector, name]) => deep(selector).find((each) => {
  const label = each.ariaLabel ?? (each.labels?.[0] ?? each).textContent.trim();
  return name === null || (label === name && each.checkVisibility());
})"""


@contextmanager
def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = FIREFOX
    options.enable_bidi = True  # for the console
    options.add_argument("--headless")
    with webdriver.Firefox(options, webdriver.FirefoxService(GECKODRIVER)) as browser:
        browser.set_window_size(1440, 1000)
        yield browser


class _Page:
    """As much of Playwright's page as `Tab` needs to read the plots."""

    def __init__(self, browser):
        self._browser = browser

    @property
    def url(self):
        return self._browser.current_url

    def evaluate(self, function, argument=None):
        return self._browser.execute_script(f"return ({function})(arguments[0])", argument)


class FirefoxTab(Tab):
    def __init__(self, browser):
        self._browser, self.page, self.faults = browser, _Page(browser), []
        self._on_console = browser.script.add_console_message_handler(self._hear)
        self._on_error = browser.script.add_javascript_error_handler(self._hear)

    def _hear(self, entry):
        if entry.level == "error":
            self.faults.append(entry.text)

    def open(self, url):
        self._browser.get(url)
        self._browser.execute_script(HELPERS)
        return self.settle()

    def close(self):
        """Returns the console's errors."""
        self._browser.script.remove_console_message_handler(self._on_console)
        self._browser.script.remove_javascript_error_handler(self._on_error)
        self._browser.get("about:blank")
        return self.faults

    def settle(self):
        wait_until(lambda: self.page.evaluate("() => document.body.ariaBusy === 'false'"), 180)
        return self

    def find(self, selector, name=None):
        return wait_until(lambda: self.page.evaluate(_FIND, [selector, name]), 30)

    def text(self, selector):
        return " ".join(self.page.evaluate("deepText", self.find(selector)).split())

    def enter(self, label, text):
        box = self.find("input[type=text]", label)
        self.page.evaluate("(box) => box.select()", box)
        box.send_keys(str(text), Keys.ENTER)
        return self

    def choose(self, label, text):
        Select(self.find("select", label)).select_by_visible_text(text)
        return self.settle()

    def press(self, role, name):
        self.find(role, name).click()
        return self.settle()

    def switch(self, group, name):
        return self.press("label", name)

    def send_file(self, path):
        self.press("button", "Upload").find("[type=file]").send_keys(str(path))
        wait_until(lambda: self.words.get("source") == path.name)  # its events come a moment later
        return self.settle()

    def screenshot(self):
        return self._browser.get_screenshot_as_png()
