// What plots must do in the browser: fit their ranges to the pane, zoom, and answer clicks.
// nysapp/ui/live_plot.py puts each plot's wishes in figure.tags[0].
nysapp.plots = (() => {
  const fitted = new WeakMap(); // figure → what it was last fitted to
  let doc = null, timer = null;
  const reported = new Set(); // windows that came from here, which the ranges already show

  const boxOf = ({ x_range: x, y_range: y }) => [x.start, x.end, y.start, y.end];
  const sizeOf = (figure) => ["inner_width", "inner_height"].map((name) => {
    const property = figure.properties[name];
    return property.is_unset ? 0 : property.get_value();
  });

  function setBox(figure, [left, right, bottom, top]) {
    const [width, height] = sizeOf(figure);
    if (figure.tags[0].equal && width && height) {
      const scale = Math.max((right - left) / width, (top - bottom) / height) / 2;
      const x = (left + right) / 2, y = (bottom + top) / 2;
      [left, right, bottom, top] = [x - scale * width, x + scale * width, y - scale * height, y + scale * height];
    }
    figure.x_range.setv({ start: left, end: right });
    figure.y_range.setv({ start: bottom, end: top });
  }

  function fit(figure) {
    const wish = figure.tags[0];
    if (!wish) return;
    const box = wish.window.length ? wish.window : wish.home;
    const last = fitted.get(figure), size = sizeOf(figure).join();
    const next = { key: box.join(), size, box: last?.key === box.join() ? last.box : box };
    fitted.set(figure, next);
    const ours = last?.key !== next.key && reported.delete(next.key);
    if (last?.size !== size || (last.key !== next.key && !ours)) setBox(figure, next.box);
  }

  function zoomed(figure) {
    const last = fitted.get(figure);
    if (last) last.box = boxOf(figure);
    if (figure.tags[0]?.zoom !== "state") return;
    document.body.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = null;
      const box = boxOf(figure), size = box[3] - box[2];
      const decimals = Math.min(20, Math.max(0, 4 - Math.floor(Math.log10(size))));
      const window = box.map((edge) => Number(edge.toFixed(decimals))).join();
      reported.add(window);
      nysapp.change({ window });
    }, 200);
  }

  // A factor of zero goes back to the whole view.
  function zoom(name, factor) {
    const figure = doc?.get_model_by_name(name);
    if (!figure?.tags[0]) return;
    if (factor) {
      const [left, right, bottom, top] = boxOf(figure);
      const scaled = (a, b) => [-1, 1].map((side) => (a + b + side * factor * (b - a)) / 2);
      setBox(figure, [...scaled(left, right), ...scaled(bottom, top)]);
      return zoomed(figure);
    }
    setBox(figure, (fitted.get(figure).box = figure.tags[0].home));
    if (figure.tags[0].zoom !== "state") return;
    clearTimeout(timer);
    timer = null;
    nysapp.change({ window: "" });
  }

  // Choose the point nearest the click, on logarithmic axes.
  function pick({ origin: figure, x, y }, source, words) {
    const [left, right, bottom, top] = boxOf(figure), [width, height] = sizeOf(figure);
    const pixels = Array.from(source.data.x, (each, i) => Math.hypot(
      (width * Math.log(each / x)) / Math.log(right / left),
      (height * Math.log(source.data.y[i] / y)) / Math.log(top / bottom),
    ));
    const nearest = pixels.lastIndexOf(Math.min(...pixels));
    if (pixels[nearest] < 16) nysapp.change(Object.fromEntries(words.map((word) => [word, String(source.data[word][nearest])])));
  }

  function refresh(document_) {
    doc = document_;
    for (const { dataset } of document.querySelectorAll(".zoom")) {
      const figure = doc.get_model_by_name(dataset.plot);
      if (!figure) continue;
      // On a touch screen a drag must scroll the page, not the plot.
      if (matchMedia("(pointer: coarse)").matches) figure.toolbar.gestures.pan.active?.setv({ active: false });
      fit(figure);
    }
  }

  return { fit, zoomed, zoom, pick, refresh, moving: () => timer !== null };
})();
