// Bokeh keeps a true aspect ratio only for ranges that follow all of the data, and cannot animate.
// This runs when a plot's size changes, or the box that nysapp/ui/live_plot.py puts in its tags.
// Bokeh may load it more than once, so what it remembers is kept on the models.
const boxOf = ({ x_range: x, y_range: y }) => [x.start, x.end, y.start, y.end];

export default (_, figure, __, { index }) => {
  const [wish, serial] = figure.tags, last = figure.fitted, view = index.find_one(figure);
  if (!wish || !view || figure.properties.inner_height.is_unset) return;
  if (!last) { // Bokeh misses a plot's new size when its parent's is the same
    new ResizeObserver(() => (view.update_bbox(), view.is_displayed) && !view.layout.bbox.equals(view.bbox.relative()) && view.compute_layout()).observe(view.el);
    if (figure.name === "wave") animate(figure, 0);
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
