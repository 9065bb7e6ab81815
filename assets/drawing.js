// A drawn curve's control points, obstacles' centres, a stream's tail or a source: buttons over the plot, for pointer and keyboard.
export function render({ model, view, el }) {
  let points = [], sent = model.answered, dragged = null, unsent = false, gesture = Date.now(), placed = "", held = 0;
  const frame = () => view.parent.child_views.flatMap((each) => each.child_views).find((each) => each.frame)?.frame;
  const middle = (k) => [0, 1].map((axis) => (points[k][axis] + points[(k + 1) % points.length][axis]) / 2);

  function submit(more = {}) {
    if ((unsent = dragged !== null && sent > model.answered)) return; // a drag builds no backlog
    const { y_range } = frame(), extent = (k) => Math.max(...points.map((p) => p[k])) - Math.min(...points.map((p) => p[k]));
    const spread = (k) => (model.joined ? extent(k) : y_range.end - y_range.start);
    const decimals = Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(Math.max(spread(0), spread(1))))));
    const round = (each) => Number(each.toFixed(decimals));
    const rounded = ([x, y, ...sizes]) => [round(x), round(y), ...sizes];
    const texts = points.map((point) => (point.length === 6 ? screenText(point, round) : (moved.has(point) ? rounded(point) : point).join()));
    const { bbox, x_scale, y_scale } = frame(), dropped = dragged === null && points.includes(latest);
    const outside = dropped && !bbox.contains(x_scale.compute(latest[0]), y_scale.compute(latest[1]));
    model.send_msg({ handles: texts.join(model.joined ? "," : ";"), move: ++sent, gesture, held, ...more, outside: outside ? latest.slice(0, 2) : null });
  }
  // Both ends of a screen follow its handle, by one round step, so that it keeps its length.
  function screenText([x, y, ...ends], round) {
    const shift = [x, y].map((each, axis) => round(each - (ends[axis] + ends[axis + 2]) / 2));
    const [x0, y0, x1, y1] = ends.map((each, k) => (shift[k % 2] ? Number((each + shift[k % 2]).toPrecision(12)) : each));
    return `${x0},${y0} to ${x1},${y1}`;
  }
  const edit = (change, more) => (gesture++, change(), submit(more));
  const moved = new WeakSet(); // the others keep all their digits
  let latest = null;
  function at(x, y, sizes = []) {
    latest = [x, y, ...sizes];
    moved.add(latest);
    return latest;
  }

  // Messages and captions come and go during a drag. Their room is held, or the plot would move.
  let release = () => {};
  function holdLayout() {
    release();
    const pane = view.parent.el, above = pane.getRootNode().querySelectorAll(".summary, .messages");
    const { gridTemplateRows, gridTemplateColumns } = getComputedStyle(pane);
    Object.assign(pane.style, { gridTemplateRows, gridTemplateColumns });
    for (const each of above) Object.assign(each.style, { height: getComputedStyle(each).height, overflow: "visible" });
    release = () => {
      Object.assign(pane.style, { gridTemplateRows: "", gridTemplateColumns: "" });
      for (const each of above) Object.assign(each.style, { height: "", overflow: "" });
    };
  }
  model.on("remove", () => release());

  // The server's last accepted points. A refused move therefore springs back.
  function adopt() {
    if (unsent) submit();
    if (dragged === null && sent <= model.answered) points = model.points.map((point) => [...point]);
    place();
  }
  for (const name of ["points", "answered", "closed"]) model.on(name, adopt);

  function place() {
    const scales = frame();
    // Buttons are added and taken at the end, so that the one with the focus stays.
    while (el.children.length > 2 * points.length) el.lastElementChild.remove();
    for (let k = el.children.length / 2; k < points.length; k++) el.insertAdjacentHTML("beforeend", `
      <button type="button" class="handle" data-k="${k}" aria-label="${model.lone || (model.joined ? `Point ${k + 1}` : `Obstacle ${k + 2}`)}" title="Drag or use the arrow keys${model.lone ? "" : "; double-click or Delete removes"}"></button>
      <button type="button" class="insert" data-k="${k}" aria-label="Add a point after ${k + 1}" title="Add a point">+</button>`);
    for (const button of scales ? el.children : []) {
      const k = Number(button.dataset.k), [x, y] = button.matches(".handle") ? points[k] : middle(k);
      const [left, top] = [scales.x_scale.compute(x), scales.y_scale.compute(y)];
      const hasEdge = model.joined && (model.closed || k < points.length - 1);
      button.hidden = (!scales.bbox.contains(left, top) && k !== dragged) || !(hasEdge || button.matches(".handle"));
      Object.assign(button.style, { left: `${left}px`, top: `${top}px` });
    }
  }
  (function follow() { // the plot's zoom and size, and the points
    const scales = frame(), now = `${points} ${[0, 1].map((at) => [scales?.x_scale.compute(at), scales?.y_scale.compute(at)])}`;
    if (now !== placed) (placed = now), place();
    if (view.model.document) requestAnimationFrame(follow);
  })();

  const on = (type, selector, handle) => el.addEventListener(type, (event) => {
    if (event.target.matches(selector)) handle(event, (held = Number(event.target.dataset.k)));
  });
  const focus = (k) => el.querySelectorAll(".handle")[Math.min(k, points.length - 1)]?.focus({ preventScroll: true });
  function remove(k) {
    if (model.lone || model.joined && points.length <= (model.closed ? 3 : 2)) return;
    edit(() => points.splice(k, 1), { removed: true });
    place();
    focus(k);
  }
  function insert(k) {
    edit(() => points.splice(k + 1, 0, at(...middle(k))));
    place();
    focus(k + 1);
  }

  on("click", ".insert", (_, k) => insert(k));
  on("dblclick", ".handle", (_, k) => remove(k));
  on("pointerdown", ".handle", (event) => {
    gesture++;
    holdLayout();
    event.target.setPointerCapture(event.pointerId);
  });
  on("pointermove", ".handle", (event, k) => {
    if (!event.target.hasPointerCapture(event.pointerId)) return;
    const { left, top } = view.el.getBoundingClientRect(), scales = frame();
    points[(dragged = k)] = at(scales.x_scale.invert(event.clientX - left), scales.y_scale.invert(event.clientY - top), points[k].slice(2));
    submit();
  });
  on("lostpointercapture", ".handle", () => {
    release();
    if (dragged === null) return model.joined || model.lone || submit({ clicked: true });
    dragged = null;
    submit();
  });
  on("keydown", ".handle", (event, k) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const { x_scale } = frame(), step = x_scale.invert(4) - x_scale.invert(0);
    const [x, y, ...sizes] = points[k];
    if (move) edit(() => (points[k] = at(x + step * move[0], y + step * move[1], sizes)));
    else if (event.key === "Delete" || event.key === "Backspace") remove(k);
    else return;
    event.preventDefault();
  });
  adopt();
}
