// The control points of a drawn curve: buttons laid over the plot, for pointer and keyboard alike.
nysapp.drawing = (() => {
  const layer = document.querySelector("#handles"), undoButton = document.querySelector("#undo");
  let points = [], accepted = "", dragged = null;
  const past = [];

  const frame = () => {
    const figure = window.Bokeh?.documents[0]?.get_model_by_name("wave");
    return figure && Bokeh.index.find_one(figure)?.frame;
  };

  function submit() {
    const spread = (k) => Math.max(...points.map((p) => p[k])) - Math.min(...points.map((p) => p[k]));
    const decimals = Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(Math.max(spread(0), spread(1))))));
    nysapp.change({ handles: points.flat().map((each) => Number(each.toFixed(decimals))).join() });
  }

  function edit(change) {
    past.push(accepted);
    change();
    build();
    submit();
  }

  // The server's last accepted points. A refused move therefore springs back.
  function show({ controls, layout }) {
    const active = controls.handles.shown && layout.panes === "explore";
    undoButton.hidden = !controls.handles.shown;
    if (!controls.handles.shown) past.length = 0;
    if (dragged !== null) return;
    accepted = controls.handles.value;
    while (past.at(-1) === accepted) past.pop();
    const numbers = active ? accepted.split(",").map(Number) : [];
    points = numbers.flatMap((x, k) => (k % 2 ? [] : [[x, numbers[k + 1]]]));
    build();
  }

  function build() {
    undoButton.disabled = !past.length;
    if (layer.children.length !== 2 * points.length) {
      layer.innerHTML = points.map((_, k) => `
        <button type="button" class="handle" data-k="${k}" aria-label="Point ${k + 1}" title="Drag or use the arrow keys; double-click or Delete removes"></button>
        <button type="button" class="insert" data-k="${k}" aria-label="Add a point after ${k + 1}" title="Add a point">+</button>`).join("");
    }
    place();
  }

  const middle = (k) => [0, 1].map((axis) => (points[k][axis] + points[(k + 1) % points.length][axis]) / 2);

  function place() {
    const scales = points.length && frame();
    if (!scales) return;
    for (const button of layer.children) {
      const k = Number(button.dataset.k), [x, y] = button.matches(".handle") ? points[k] : middle(k);
      const [left, top] = [scales.x_scale.compute(x), scales.y_scale.compute(y)];
      button.hidden = !scales.bbox.contains(left, top) && k !== dragged;
      Object.assign(button.style, { left: `${left}px`, top: `${top}px` });
    }
  }

  const on = (type, selector, handle) => layer.addEventListener(type, (event) => {
    if (event.target.matches(selector)) handle(event, Number(event.target.dataset.k));
  });
  const remove = (k) => points.length > 3 && edit(() => points.splice(k, 1));

  on("click", ".insert", (_, k) => edit(() => points.splice(k + 1, 0, middle(k))));
  on("dblclick", ".handle", (_, k) => remove(k));
  on("pointerdown", ".handle", (event) => event.target.setPointerCapture(event.pointerId));
  on("pointermove", ".handle", (event, k) => {
    if (!event.target.hasPointerCapture(event.pointerId)) return;
    if (dragged === null) past.push(accepted);
    dragged = k;
    const { left, top } = layer.getBoundingClientRect(), scales = frame();
    points[k] = [scales.x_scale.invert(event.clientX - left), scales.y_scale.invert(event.clientY - top)];
    place();
    submit();
  });
  on("lostpointercapture", ".handle", () => {
    if (dragged === null) return;
    dragged = null;
    submit();
  });
  on("keydown", ".handle", (event, k) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const { x_scale } = frame(), step = x_scale.invert(4) - x_scale.invert(0);
    if (move) edit(() => (points[k] = points[k].map((each, axis) => each + step * move[axis])));
    else if (event.key === "Delete" || event.key === "Backspace") remove(k);
    else return;
    event.preventDefault();
  });

  nysapp.actions.undo = () => past.length && nysapp.change({ handles: past.pop() });
  document.addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && event.key === "z" && !event.target.matches("[type=text], textarea")) nysapp.actions.undo();
  });

  return { show, place, dragging: () => dragged !== null };
})();
