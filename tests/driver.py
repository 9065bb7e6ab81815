"""The page as a visitor uses it, and the data that its plots hold."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np

_COLUMNS = """(name) => {
  const plain = (x) => (typeof x === "object" && x?.length >= 0 ? Array.from(x, plain) : x);
  const { data } = Bokeh.documents[0].get_model_by_name(name).data_source;
  return Object.fromEntries(Object.entries(data).map(([key, column]) => [key, plain(column)]));
}"""
_IMAGE = """([name, step]) => {
  const { data } = Bokeh.documents[0].get_model_by_name(name).data_source;
  const { image: [image], x, y, dw, dh } = data;
  const [rows, columns] = image.shape, samples = [];
  for (let k = 0; k < rows * columns; k += step) samples.push([
    x[0] + (dw[0] * ((k % columns) + 0.5)) / columns,
    y[0] + (dh[0] * (Math.floor(k / columns) + 0.5)) / rows,
    image[k],
  ]);
  return samples;
}"""
_PIXEL = """([name, x, y]) => {
  const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(name));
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
        page.goto(url)
        if wait:
            self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=60_000)
        return self

    def choose(self, label, text):
        self.page.get_by_label(label, exact=True).select_option(label=text)
        return self.settle()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        box.fill(str(text))
        box.press("Enter")
        return self.settle()

    def press(self, role, name):
        self.page.get_by_role(role, name=name, exact=True).click()
        return self.settle()

    def switch(self, group, name):
        self.page.get_by_role("radiogroup", name=group).get_by_label(name, exact=True).click()
        return self.settle()

    def download(self, what):
        with self.page.expect_download(timeout=60_000) as saved:
            self.page.click(f"[data-download='{what}']")
        assert saved.value.suggested_filename.endswith(what.split(".")[1])
        return saved.value.path().read_bytes()

    def pixel(self, plot, x, y):
        return self.page.evaluate(_PIXEL, [plot, float(x), float(y)])

    def click_at(self, plot, x, y):
        before = self.page.url
        self.page.mouse.click(*self.pixel(plot, x, y))
        self.page.wait_for_url(lambda url: url != before)
        return self.settle()

    @property
    def words(self):
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    def text(self, selector):
        return " ".join(self.page.inner_text(selector).split())

    def data(self, layer):
        return self.page.evaluate(_COLUMNS, layer)

    def points(self, layer):
        columns = self.data(layer)
        return np.array(columns["x"]) + 1j * np.array(columns["y"])

    def image(self, layer, step=97):
        """Some pixels' centres (M, 2), and their values."""
        samples = np.array(self.page.evaluate(_IMAGE, [layer, step]))
        return samples[:, :2], samples[:, 2]

    def layout_faults(self):
        """Whatever is clipped, stale or empty."""
        return self.page.evaluate("""() => {
          const faults = [], root = document.documentElement;
          if (root.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
          if (innerWidth > 1200 && root.scrollHeight > innerHeight) faults.push("the page scrolls");
          for (const each of document.querySelectorAll("#controls, main, .pane, .caption, .aside"))
            if (each.scrollWidth > each.clientWidth + 1
                || each.scrollHeight > each.clientHeight + 1)
              faults.push(`clipped: ${each.innerText.slice(0, 60)}`);
          for (const pane of document.querySelectorAll(".pane:not([hidden])")) {
            const figure = Bokeh.documents[0].get_model_by_name(pane.dataset.plot);
            const filled = figure.renderers.some((r) => r.data_source.get_length());
            if (pane.matches(".stale") || !filled || !figure.visible
                || figure.inner_width < 150 || figure.inner_height < 120)
              faults.push(`stale, empty or cramped: ${pane.id}`);
          }
          return faults;
        }""")
