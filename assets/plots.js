// What Bokeh's plots lack: a true aspect ratio for any range, zooming by keyboard, and animation.
// This runs when a plot's size changes, or the box that nysapp/ui/live_plot.py puts in its tags.
// Bokeh may load it more than once, so what it remembers is kept on the models.
const boxOf = ({ x_range: x, y_range: y }) => [x.start, x.end, y.start, y.end];

export default (_, figure, __, { index }) => {
  const [wish, serial] = figure.tags, last = figure.fitted, view = index.find_one(figure);
  if (!wish || !view || figure.properties.inner_height.is_unset) return;
  if (!last) { // Bokeh misses a plot's new size when its parent's is the same
    new ResizeObserver(() => (view.update_bbox(), view.is_displayed) && !view.layout.bbox.equals(view.bbox.relative()) && view.compute_layout()).observe(view.el);
    if (figure.name === "wave") animate(figure, 0);
    if (figure.elements.length) listen(figure, view);
  }
  // Ranges that are not as we left them are the visitor's zoom, which a new size must keep.
  const box = last?.serial !== serial ? wish.box : last.left === boxOf(figure).join() ? last.box : boxOf(figure);
  let [left, right, bottom, top] = box;
  const { inner_width: width, inner_height: height } = figure;
  if (wish.equal && width && height) {
    const scale = Math.max((right - left) / width, (top - bottom) / height) / 2;
    const x = (left + right) / 2, y = (bottom + top) / 2;
    [left, right, bottom, top] = [x - scale * width, x + scale * width, y - scale * height, y + scale * height];
  }
  figure.x_range.setv({ start: left, end: right });
  figure.y_range.setv({ start: bottom, end: top });
  figure.fitted = { serial, box, left: boxOf(figure).join() };
  // On a touch screen a drag must scroll the page, not the plot.
  if (matchMedia("(pointer: coarse)").matches) figure.toolbar.gestures.pan.active?.setv({ active: false });
};

// By key: the factor on the ranges, and their shifts across and up, as shares of their lengths.
const MOVES = {
  "+": [0.5, 0, 0], "=": [0.5, 0, 0], "-": [2, 0, 0],
  ArrowLeft: [1, -0.2, 0], ArrowRight: [1, 0.2, 0], ArrowDown: [1, 0, -0.2], ArrowUp: [1, 0, 0.2],
};

// The zoom buttons stand for keys, which work while the focus is on them or on the plot.
function listen(figure, view) {
  function press(key, event) {
    if (key === "0") figure.reset.emit();
    else if (key in MOVES) {
      const [factor, ...shifts] = MOVES[key];
      [figure.x_range, figure.y_range].forEach((range, axis) => {
        const length = range.end - range.start, middle = range.start + (0.5 + shifts[axis]) * length;
        range.setv({ start: middle - (factor * length) / 2, end: middle + (factor * length) / 2 });
      });
      view.trigger_ranges_update_event();
    } else return;
    event.preventDefault();
  }
  view.el.addEventListener("click", (event) => press(event.composedPath()[0].dataset.key, event));
  view.el.addEventListener("keydown", (event) => event.ctrlKey || event.metaKey || event.altKey || press(event.key, event));
}

// Re(u exp(−iωt)), from the two parts of u. A pixel is a byte, with 128 for zero and 0 for none.
function animate(figure, now) {
  const source = figure.renderers.map((each) => each.data_source).find(({ data }) => data.imaginary?.length);
  if (source) {
    const { image: [frame], imaginary: [imaginary] } = source.data;
    const real = (frame.still ??= Uint8Array.from(frame)), cos = Math.cos(now / 300), sin = Math.sin(now / 300);
    for (let k = 0; k < frame.length; k++)
      frame[k] = real[k] && Math.min(255, Math.max(1, 128.5 + (real[k] - 128) * cos + (imaginary[k] - 128) * sin));
    source.change.emit();
  }
  if (figure.document) setTimeout(() => requestAnimationFrame((time) => animate(figure, time)), source ? 25 : 200);
}
