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
    requestAnimationFrame(() => nysapp.drawing.place());
  }

  function fit(figure) {
    const wish = figure.tags[0];
    if (!wish || (figure.name === "wave" && nysapp.drawing.dragging())) return;
    const box = wish.window.length ? wish.window : wish.home;
    const last = fitted.get(figure), key = box.join(), size = sizeOf(figure).join();
    const isNew = last?.key !== key && !reported.delete(key);
    // Ranges that are not as we left them are the visitor's zoom, which a new size must keep.
    const wanted = isNew || !last ? box : last.left === boxOf(figure).join() ? last.wanted : boxOf(figure);
    if (isNew || last?.size !== size) setBox(figure, wanted);
    fitted.set(figure, { key, size, wanted, left: boxOf(figure).join() });
  }

  function zoomed(figure) {
    nysapp.drawing.place();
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
    setBox(figure, figure.tags[0].home);
    if (figure.tags[0].zoom !== "state") return;
    clearTimeout(timer);
    timer = null;
    nysapp.change({ window: "" });
  }

  // Choose the point nearest the click, if one is within a finger's width.
  function pick({ origin: figure, x, y }, source, words, fixed) {
    const scale = figure.tags[0].log ? Math.log : Number;
    const [left, right, bottom, top] = boxOf(figure).map(scale), [width, height] = sizeOf(figure);
    const pixels = Array.from(source.data.x, (each, i) => Math.hypot(
      (width * (scale(each) - scale(x))) / (right - left),
      (height * (scale(source.data.y[i]) - scale(y))) / (top - bottom),
    ));
    const nearest = pixels.lastIndexOf(Math.min(...pixels));
    if (!(pixels[nearest] < 16)) return;
    nysapp.change({ ...fixed, ...Object.fromEntries(words.map((word) => [word, String(source.data[word][nearest])])) });
  }

  function pickRow({ origin: figure, y }, word) {
    if (y > -0.5 && y < figure.y_range.start) nysapp.change({ [word]: String(Math.round(y)) });
  }

  // Re(u exp(−iωt)), from the two parts of u that came with the picture.
  const stills = new WeakMap();
  let animating = false;
  function animate(now) {
    const source = shown().find((figure) => figure.name === "wave")?.renderers[0].data_source;
    const [frame] = source?.data.image ?? [], [imaginary] = source?.data.quadrature ?? [];
    if (!(animating = Boolean(imaginary))) return;
    if (!stills.has(frame)) stills.set(frame, Float32Array.from(frame));
    const real = stills.get(frame), cos = Math.cos(now / 300), sin = Math.sin(now / 300);
    for (let k = 0; k < frame.length; k++) frame[k] = real[k] * cos + imaginary[k] * sin;
    source.change.emit();
    setTimeout(() => requestAnimationFrame(animate), 25);
  }

  const shown = () => [...document.querySelectorAll(".pane:not([hidden])")]
    .map(({ dataset }) => doc.get_model_by_name(dataset.plot)).filter(Boolean);

  function refresh(document_) {
    doc = document_;
    for (const figure of shown()) {
      // On a touch screen a drag must scroll the page, not the plot.
      if (matchMedia("(pointer: coarse)").matches) figure.toolbar.gestures.pan.active?.setv({ active: false });
      fit(figure);
    }
    if (!animating) animate(performance.now());
  }

  return { fit, zoomed, zoom, pick, pickRow, refresh, moving: () => timer !== null };
})();
