"""The page as a visitor uses it, and the data that its plots hold."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

# Panel's components lie in shadow roots, which innerText and querySelectorAll do not enter.
HELPERS = """
window.deep = (selector, node = document) => [...node.querySelectorAll("*")].flatMap((each) => [
  ...(each.matches(selector) ? [each] : []), ...(each.shadowRoot ? deep(selector, each.shadowRoot) : []),
]);
window.deepText = (node) => {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  const display = node.nodeType === Node.ELEMENT_NODE ? getComputedStyle(node).display : "none";
  if (display === "none" || node.matches("select")) return "";
  const text = [...(node.shadowRoot ?? node).childNodes].map(deepText).join("");
  return display.startsWith("inline") ? text : ` ${text} `;
};
window.named = (name) => Bokeh.documents.flatMap((doc) => [...doc.all_models]).filter((each) => each.name === name);
window.viewOf = (name) => named(name).map((each) => Bokeh.index.find_one(each)).find((each) => each?.el.checkVisibility());
window.sources = (name) => viewOf(name.split(".")[0]).model.renderers
  .filter((each) => each.name === name && each.data_source.get_length());
"""
_COLUMNS = """(name) => {
  const plain = (x) => (typeof x === "object" && x?.length >= 0 ? Array.from(x, plain) : x);
  return sources(name).map(({ data_source: { data }, glyph }) => {
    const columns = Object.fromEntries(Object.entries(data).map(([key, each]) => [key, plain(each)]));
    const [x, y] = glyph.x ? [glyph.x, glyph.y].map((each) => columns[each.field]) : [columns.xs, columns.ys].map((each) => each.flat(3));
    const looks = { colour: glyph.line_color?.value, marker: glyph.marker?.value };
    for (const [key, value] of Object.entries(looks)) columns[key] = x.map(() => value);
    return { ...columns, x, y };
  });
}"""
_IMAGE = """([name, step]) => {
  const { image: [image], limits: [[low, high]], x, y, dw, dh } = sources(name)[0].data_source.data;
  const [rows, columns] = image.shape, samples = [];
  for (let k = 0; k < rows * columns; k += step) samples.push([
    x[0] + (dw[0] * ((k % columns) + 0.5)) / columns,
    y[0] + (dh[0] * (Math.floor(k / columns) + 0.5)) / rows,
    image[k] ? low + ((image[k] - 1) * (high - low)) / 254 : NaN,
  ]);
  return [samples, low, high];
}"""
_PIXEL = """([name, x, y]) => {
  const view = viewOf(name);
  const { left, top } = view.canvas_view.el.getBoundingClientRect();
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
}"""


class Tab:
    def __init__(self, context, url, size=(1366, 768), wait=True):
        self.page = page = context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        self.faults, origin = [], "{}://{}/".format(*urlsplit(url)[:2])
        ours = (origin, "data:", "blob:")
        page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("request", lambda r: r.url.startswith(ours) or self.faults.append(r.url))
        page.add_init_script(HELPERS)
        page.set_default_timeout(15_000)
        page.set_default_navigation_timeout(60_000)  # a cold server imports and compiles first
        page.goto(url)
        if wait:
            self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=180_000)
        return self

    def choose(self, label, text):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=text)
        return self.settle()

    def enter(self, label, text):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        box.fill(str(text))
        box.press("Enter")
        return self

    def type(self, label, text):
        return self.enter(label, text).settle()

    def tool(self, pane, name):
        """One of the buttons that show over a plot."""
        self.page.locator(f"#{pane}-pane [data-plot]").hover()
        self.page.locator(f"#{pane}-pane").get_by_title(name).click()
        return self.settle()

    def in_view(self, selector):
        """Whether it can be seen, and nothing covers it, without scrolling."""
        return self.page.locator(selector).first.evaluate("""(node) => {
          const { x, y, width, height } = node.getBoundingClientRect();
          return node.contains(node.getRootNode().elementFromPoint(x + width / 2, y + height / 2));
        }""")

    def press(self, role, name):
        self.page.get_by_role(role, name=name, exact=True).click()
        return self.settle()

    def visit(self, sight):
        """By way of the gallery."""
        self.page.get_by_role("button", name="More…").click()
        self.page.get_by_role("group", name="Gallery").get_by_text(sight, exact=True).click()
        return self.settle()

    def switch(self, group, name):
        self.page.get_by_role("radiogroup", name=group).get_by_label(name, exact=True).click()
        return self.settle()

    def keys(self, keys):
        self.page.keyboard.press(keys)
        return self.settle()

    def upload(self, name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        self.press("button", "Upload").page.set_input_files("[type=file]", file)
        return self.settle()

    def drag(self, start, end):
        """Between two points of the wave's plane."""
        self.page.mouse.move(*self.pixel("wave", *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel("wave", *end), steps=3)
        self.page.mouse.up()
        return self.settle()

    @property
    def focus(self):
        """The name of the control that has it, if any."""
        return self.page.evaluate("""() => {
          const [found] = deep(":focus").filter((each) => !each.shadowRoot);
          return found && (found.ariaLabel ?? (found.labels?.[0] ?? found).textContent.trim());
        }""")

    def download(self, what):
        with self.page.expect_download(timeout=60_000) as saved:
            self.page.click(f"[data-download='{what}']")
        assert saved.value.suggested_filename.endswith(what.split(".")[1])
        return saved.value.path().read_bytes()

    def pixel(self, plot, x, y):
        return self.page.evaluate(_PIXEL, [plot, float(x), float(y)])

    def click_at(self, plot, x, y):
        self.page.wait_for_timeout(350)  # Bokeh takes two clicks within 300 ms for a double one
        before = self.page.url
        self.page.mouse.click(*self.pixel(plot, x, y))
        self.page.wait_for_url(lambda url: url != before)
        return self.settle()

    @property
    def words(self):
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    def text(self, selector):
        return " ".join(self.page.locator(selector).first.evaluate("deepText").split())

    def value(self, word):
        return self.page.locator(f"#{word}").locator("input, select").input_value()

    def layers(self, name):
        """The columns of each renderer of that name."""
        return self.page.evaluate(_COLUMNS, name)

    def data(self, name):
        """Those columns, joined."""
        layers = self.layers(name)
        keys = layers[0] if layers else "xy"
        return {key: [value for each in layers for value in each.get(key, ())] for key in keys}

    def points(self, layer):
        columns = self.data(layer)
        return np.array(columns["x"], dtype=float) + 1j * np.array(columns["y"], dtype=float)

    def image(self, layer, step=97):
        """Some pixels' centres (M, 2), and the values that their colours stand for."""
        samples, *self._limits = self.page.evaluate(_IMAGE, [layer, step])
        return np.array(samples)[:, :2], np.array(samples)[:, 2]

    def coloured(self, values):
        """What equals these values in the last image: they saturate, and a pixel is a byte. One
        whose picture has converged may be left a step out."""
        low, high = self._limits
        return pytest.approx(np.clip(values, low, high), abs=1.5 * (high - low) / 254, nan_ok=True)

    def layout_faults(self):
        """Whatever is clipped, stale or empty."""
        return self.page.evaluate("""() => {
          const faults = [], root = document.documentElement;
          if (root.scrollWidth > innerWidth || root.scrollHeight > innerHeight) faults.push("the page scrolls");
          const bare = ["polar", "backscatter", "surface", "modes", "nothing", "too_large"];
          const scrolls = innerWidth > 1200 ? "#controls, .main, " : "";
          for (const each of deep(`${scrolls}nav, .top, .pane, .caption, .aside`))
            if (each.scrollWidth > each.clientWidth + 1 || each.scrollHeight > each.clientHeight + 1)
              faults.push(`clipped: ${deepText(each).trim().slice(0, 60)}`);
          for (const pane of deep(".pane:not([hidden], .added)")) {
            const figure = viewOf(deep("[data-plot]", pane.shadowRoot)[0]?.dataset.plot)?.model;
            const filled = figure?.renderers.some((r) => r.data_source.get_length());
            const view = figure && viewOf(figure.name), room = deep(".plot", pane.shadowRoot)[0];
            if (view && Math.abs(view.layout.bbox.area / room.clientWidth / room.clientHeight - 1) > 0.02)
              faults.push(`the plot does not fill ${pane.id}`);
            if (figure && !figure.below[0].visible && !bare.includes(figure.name))
              faults.push(`no axes: ${pane.id}`);
            if (pane.matches("[data-stale]") || !filled || figure.inner_width < 150 || figure.inner_height < 120)
              faults.push(`stale, empty or cramped: ${pane.id}`);
          }
          return faults;
        }""")
