// What Panel leaves to the browser. nysapp/ui/browser.py lists it.
const afterPaint = (action) => requestAnimationFrame(() => setTimeout(action));

// BokehJS never settles the promise of a repaint that another overtakes, and `ready` waits for it.
const plots = Bokeh.require("models/plots/plot_canvas").PlotView.prototype;
plots._await_ready = function (promise) {
  const painted = new Promise((resolve) => setTimeout(afterPaint, 50, resolve));
  Object.getPrototypeOf(plots)._await_ready.call(this, Promise.race([promise, painted]));
};

// A layout that paints while new data is being set finds rows in the old spatial index. Another paint follows.
const glyphs = Bokeh.require("models/glyphs/glyph").GlyphView.prototype, paintRows = glyphs.paint;
glyphs.paint = function (context, rows, data) {
  paintRows.call(this, context, rows.filter((row) => row < this.data_size), data);
};

export function render({ model, view, el }) {
  const page = view.parent.el, doc = view.model.document, served = model.address !== null;
  const within = (node, selector) => [...node.shadowRoot.querySelectorAll("*")].flatMap((each) => [
    ...(each.matches(selector) ? [each] : []), ...(each.shadowRoot ? within(each, selector) : []),
  ]);
  const setBusy = (busy) => [page, ...(served ? [document.body] : [])].forEach((each) => (each.ariaBusy = busy));

  // A question follows each change. Its answer says that the server has heard the change, and it
  // makes Panel pass the change on at once. While one is open, Panel's debounce gathers the rest.
  let asked = model.answered, changed = false, entry = model.entry, lost = false, sending = false;
  function ask() {
    if (!changed || asked > model.answered || lost) return;
    changed = false;
    model.send_msg({ asked: ++asked });
  }
  function stir() {
    changed = true;
    setBusy(true);
    queueMicrotask(ask);
  }
  const send = (message) => (model.send_msg(message), stir());
  doc.on_change((event) => {
    const { model: origin, attr, msg_data: message } = event, name = message?.event_name;
    const own = message?.origin?.class_name === view.model.class_name || ["mousemove", "mouseleave"].includes(name); // or another dashboard's
    if (event.sync && (message ? !own : ["value", "active"].includes(attr) && "disabled" in origin)) stir();
    if (event.sync && attr === "value_input" && origin.html_attributes.id === "rule") stir();
    if (attr === "children") stir(); // until its next message, Bokeh sends new models back whole
  });

  const afterAddress = []; // what waits for the address to hold all that has been typed
  function update() {
    if (served && !changed && asked === model.answered) {
      history[entry === model.entry ? "replaceState" : "pushState"](null, "", `?${model.address}`);
      entry = model.entry;
      if (!model.behind) afterAddress.splice(0).forEach((action) => action());
    }
    afterPaint(async () => {
      await view.root.ready;
      for (const handle of within(page, "[role=slider]")) { // Bokeh leaves them nameless
        const { label, value } = handle.getRootNode().host.dataset;
        if (label) Object.assign(handle, { ariaLabel: label, ariaValueText: value });
      }
      keepFocus();
      ask();
      sending &&= lost || model.busy;
      setBusy(lost || changed || asked > model.answered || model.busy);
    });
  }
  for (const name of ["address", "answered", "busy", "behind"]) model.on(name, update);

  model.on("msg:custom", ({ file, name, focus, reveal, rewind, keep, aside, progress }) => {
    if (file) {
      const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([file])) });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    }
    if (keep) try { sessionStorage.upload = keep; } catch {} // too large to keep, or storage is off
    if (progress) try { localStorage["nysapp-progress"] = progress; } catch {} // Hand in still works
    if (aside !== undefined) try { sessionStorage.aside = ""; sessionStorage.aside = aside; } catch {}
    if (focus || reveal || rewind) afterPaint(async () => {
      await view.root.ready;
      if (rewind) within(page, ".main")[0]?.scrollTo(0, 0);
      if (reveal) within(page, reveal)[0]?.scrollIntoView({ block: "nearest" });
      const [found] = focus ? within(page, focus) : [];
      (found?.shadowRoot?.querySelector("button") ?? found)?.focus();
      found?.scrollIntoView({ block: "nearest" }); // all of it, where focus settles for a part
    });
  });

  function copy(copier, text) { // navigator.clipboard needs https, which a lab's server seldom has
    const focused = deepFocus(), box = Object.assign(document.createElement("textarea"), { value: text });
    el.append(box);
    box.select();
    copier.dataset.copied = document.execCommand("copy") ? "Copied" : "Not copied";
    box.remove();
    focused?.focus({ preventScroll: true });
    setTimeout(() => delete copier.dataset.copied, 1500);
  }

  const keepFocus = focusKeeper(page, within); // assets/focus.js
  page.addEventListener("click", (event) => {
    const path = event.composedPath(), link = path.find((each) => each.matches?.('a[href^="?"]'));
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      link.closest("[popover]")?.hidePopover();
      send({ go: link.getAttribute("href") });
    }
    const copier = path.find((each) => each.dataset?.copy !== undefined);
    if (copier?.dataset.copy) copy(copier, copier.dataset.copy);
    else if (copier && (changed || asked > model.answered || model.behind)) afterAddress.push(() => copy(copier, location.href));
    else if (copier) copy(copier, location.href);
  });
  let edited = null; // the box that holds text which has not been entered
  page.addEventListener("focusout", () => (edited = null));
  page.addEventListener("input", (event) => { // a message past the limit would end the connection
    const [input] = event.composedPath();
    if (input.files?.length) setBusy(true);
    edited = input;
    sending = input.matches("[type=file], textarea");
    if (input.files?.[0]?.size > model.largest_upload) (input.value = ""), send({ too_large: true });
  });
  (served ? document : page).addEventListener("keydown", (event) => {
    const [target] = event.composedPath(), key = event.key?.toLowerCase();
    if (key === "escape") send({ escape: true });
    if (key === "enter" && target.matches("[type=text]")) {
      edited = null;
      // A box that is entered as it stands sends no change, and an old refusal would stay.
      const box = Bokeh.index.query_one((each) => each.el === target.getRootNode().host);
      if (box?.model.value === target.value && !box.el.matches(".formula")) send({ dismiss: true });
    }
    // While text is being typed, the keys are the box's own.
    const typing = target.matches("textarea") || (target === edited && target.matches("[type=text]"));
    if (!(event.ctrlKey || event.metaKey) || event.altKey || typing || within(page, ".dialog").length) return;
    if (key !== "z" && !(key === "y" && event.ctrlKey)) return;
    event.preventDefault();
    send(key === "z" && !event.shiftKey ? { undo: true } : { redo: true });
  });

  for (const manager of doc.all_models) if (manager.type.endsWith("CommManager")) {
    const pass = manager._document_changed.bind(manager); // in a notebook Panel echoes every patch
    manager._document_changed = (event) => event.sync && pass(event);
  }
  // A student's answers stay in their browser, and its tabs keep in step.
  function sendProgress() {
    try {
      const progress = localStorage["nysapp-progress"];
      if (progress && progress.length < model.largest_upload) send({ progress });
    } catch {} // storage is off
  }
  sendProgress();
  addEventListener("storage", ({ key }) => key === "nysapp-progress" && !lost && sendProgress());
  if (served) {
    if (history.state?.dropped) send({ dropped: true });
    // Panel can leave a message in its queue until it has another to send.
    setInterval(() => (asked > model.answered || model.busy) && !lost && model.send_msg({ asked: ++asked }), 5000);
    addEventListener("popstate", () => send({ go: location.search, back: true }));
    // Points that are too many for the address still survive a reload of this tab.
    const words = new URLSearchParams(location.search);
    if (words.get("curve") === "uploaded" && !words.has("points")) try {
      const upload = sessionStorage.upload;
      if (upload.length < model.largest_upload && JSON.parse(upload).words.source === (words.get("source") ?? "")) send({ go: location.search, back: true, upload });
    } catch {} // nothing kept: the server says what is missing
    // So does the student's own work, while a lesson has the controls.
    try {
      if (words.get("tab") !== "lessons") sessionStorage.aside = "";
      if (sessionStorage.aside && sessionStorage.aside.length < model.largest_upload) send({ aside: sessionStorage.aside });
    } catch {}

    // The address holds the whole state, so a reload restores the view, even on a restarted server.
    doc.on_event("connection_lost", async () => {
      if (lost) return;
      lost = true;
      for (const each of doc.all_models) each.setv({ syncable: false }, { sync: false });
      for (const each of within(page, ".page, .dialog")) each.inert = true;
      el.innerHTML = `<p id="connection" role="alert">The connection to the server is lost. This view will come back by itself when it returns.</p>`;
      await serverReturns(); // assets/connection.js
      if (sending) history.replaceState({ dropped: true }, "");
      location.reload();
    });
  }
  stir(); // the first question tells the server that we are listening
}
