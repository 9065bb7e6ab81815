// Sends the visitor's changes to the server, and shows the view that comes back.
// The server checks every value and writes every word; nothing is decided here.
const nysapp = (window.nysapp = {});

(() => {
  const $ = (selector, within = document) => within.querySelector(selector);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const wordsOf = (query) => Object.fromEntries(new URLSearchParams(query));
  const stopsOf = (slider) =>
    slider.dataset.stops.split(",").map((stop) => Number((stop / (slider.dataset.unit ?? 1)).toPrecision(12)));

  let bridge = null, view = null;
  let asked = 0; // the last request sent; the view says which one it answers
  let unsent = null; // changes made meanwhile, so that a dragged slider never builds a backlog
  const settled = () => bridge && !unsent && view.answered === asked;

  nysapp.change = (words, reset = false) => {
    if (reset) delete $("#formula").dataset.typing;
    unsent = reset ? { words, reset } : { ...unsent, words: { ...unsent?.words, ...words } };
    document.body.setAttribute("aria-busy", "true");
    send();
  };

  nysapp.download = (what) => {
    unsent = { words: {}, ...unsent, download: what };
    nysapp.change({});
  };

  function send() {
    if (!bridge || !unsent || view.answered !== asked) return;
    bridge.request = { id: ++asked, ...unsent };
    unsent = null;
  }

  nysapp.attach = (model) => {
    bridge = model;
    $("#connection").hidden = true;
    bridge.properties.view.change.connect(() => nysapp.show(bridge.view));
    bridge.properties.file.change.connect(() => bridge.file && nysapp.files.save(bridge.file.name, bridge.file.content));
    unsent ??= { words: {} }; // the first request tells the server that we are listening
    nysapp.show(bridge.view);
  };

  nysapp.show = (next) => {
    view = next;
    Object.assign(document.documentElement.dataset, view.layout);
    $("[data-action=theme]").ariaPressed = view.layout.theme === "dark";
    for (const [id, html] of Object.entries(view.html)) setHtml($(`#${id}`), html);
    for (const each of all("[data-pane]")) {
      const pane = view.panes[each.dataset.pane];
      each.hidden = !pane;
      if (pane) $("h2, .title", each).textContent = pane.title;
      if (pane && each.matches(".pane")) showPane(each, pane);
    }
    $("#export-error").textContent = $("#messages .error")?.textContent ?? "";
    document.body.classList.toggle("waiting", view.waiting);
    if ((!bridge || settled()) && !view.waiting) {
      for (const control of all("[data-word]")) showControl(control, view.controls[control.dataset.word]);
      history.replaceState(null, "", `?${view.address}`);
      nysapp.drawing.show(view);
      nysapp.files.answered(view);
    }
    if (bridge) nysapp.plots.refresh(bridge.document);
    send();
    // Bokeh paints in the next frame; only after it are the panes current.
    requestAnimationFrame(() => setTimeout(() => {
      document.body.setAttribute("aria-busy", String(!settled() || view.busy || nysapp.plots.moving()));
    }));
  };

  const written = new WeakMap();
  function setHtml(element, html) {
    if (written.get(element) === html) return;
    const focused = element.contains(document.activeElement);
    element.innerHTML = html;
    written.set(element, html);
    // What had the focus is gone, so give a keyboard user a place to go on from.
    if (focused) ($(".explanation", element) ?? $("h3, button", element))?.focus();
  }

  function showPane(section, pane) {
    section.dataset.plot = pane.plot;
    setHtml($(".caption", section), pane.caption);
    setHtml($(".aside", section), pane.aside);
    $(".caption", section).title = $(".caption", section).textContent;
    section.classList.toggle("stale", pane.stale);
    Object.assign($("progress", section), { value: pane.progress, hidden: pane.progress === 1 });
    section.classList.toggle("look", view.look === section.dataset.pane);
    for (const button of all("[data-zoom]", section)) button.hidden = !pane.zooms;
  }

  function showControl(control, { value, shown, note = "", refused = {}, range, unit = 1 }) {
    control.hidden = !shown;
    if (!shown) delete $("[type=text]", control)?.dataset.typing;
    $(".note", control).textContent = note;
    for (const option of all("option, [type=radio], [type=checkbox]", control)) {
      const holder = option.closest("label") ?? option;
      holder.dataset.title ??= holder.title;
      holder.title = refused[option.value] ?? holder.dataset.title;
      if (!holder.title) holder.removeAttribute("title");
      option.disabled = option.value in refused;
      option.checked = value.split(",").includes(option.value);
    }
    const box = $("select, [type=text]", control), slider = $("[type=range]", control);
    if (box && !box.dataset.typing) box.value = value;
    else if (box?.value === value) delete box.dataset.typing;
    if (slider) {
      slider.dataset.unit = unit;
      const stops = stopsOf(slider), [low, high] = range ?? [-Infinity, Infinity];
      const gaps = stops.map((stop) => Math.abs(stop - Number(value)));
      slider.min = stops.findIndex((stop) => stop >= low);
      slider.max = stops.findLastIndex((stop) => stop <= high);
      slider.value = gaps.indexOf(Math.min(...gaps));
      slider.setAttribute("aria-valuetext", value);
    }
  }

  document.addEventListener("input", ({ target }) => {
    const control = target.closest("[data-word]");
    if (target.type === "text") target.dataset.typing = "yes";
    if (target.type !== "range") return;
    const value = String(stopsOf(target)[target.value]);
    $("[type=text]", control).value = value;
    nysapp.change({ [control.dataset.word]: value });
  });

  document.addEventListener("change", ({ target }) => {
    const control = target.closest("[data-word]");
    if (!control || target.type === "range") return;
    if (target.id !== "formula") delete target.dataset.typing; // a refused formula stays, to be mended
    const ticked = () => all(":checked", control).map((box) => box.value).join(",");
    nysapp.change({ [control.dataset.word]: target.type === "checkbox" ? ticked() : target.value });
  });

  document.addEventListener("focusout", ({ target }) => target.id === "formula" || delete target.dataset?.typing);
  document.addEventListener("submit", (event) => event.target.method === "dialog" || event.preventDefault());

  nysapp.actions = {
    theme: () => nysapp.change({ theme: view.layout.theme === "dark" ? "light" : "dark" }),
    export: () => $("#export").showModal(),
    enlarge: (button) => (button.ariaPressed = button.ariaPressed !== "true"),
  };

  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && !$("dialog[open]")) for (const each of all(".zoom [aria-pressed=true]")) each.click();
  });

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-change], [data-zoom], [data-download], [data-action]");
    if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const { change, reset, zoom, download, action } = target.dataset;
    if (action) nysapp.actions[action](target);
    else if (zoom) nysapp.plots.zoom(target.closest(".pane").dataset.plot, Number(zoom));
    else if (download) nysapp.download(download);
    else nysapp.change(wordsOf(change), reset !== undefined);
  });

  function warn(text) {
    Object.assign($("#connection"), { textContent: text, hidden: false });
  }

  // The address holds the whole state, so a reload restores the view, even on a restarted server.
  nysapp.lost = async () => {
    if (document.body.classList.contains("lost")) return;
    document.body.classList.add("lost");
    // The message resizes the plots, and Bokeh would try to tell the server so.
    for (const model of bridge?.document.all_models ?? []) model.setv({ syncable: false }, { sync: false });
    warn("The connection to the server is lost. This view will come back by itself when it returns.");
    for (let wait = 1000; ; wait = Math.min(1.5 * wait, 10000)) {
      await new Promise((resume) => setTimeout(resume, wait * (0.5 + Math.random())));
      const reply = await fetch("favicon.ico", { cache: "no-store" }).catch(() => null);
      if (reply && reply.status < 500) break;
    }
    const waiting = [bridge?.request?.id > view.answered && bridge.request, unsent].filter(Boolean);
    const words = waiting.reduce((so, far) => ({ ...(far.reset ? {} : so), ...far.words }), wordsOf(location.search));
    history.replaceState(null, "", `?${new URLSearchParams(words)}`);
    location.reload();
  };

  setTimeout(() => {
    if (!bridge) warn("No live connection to the server yet. Behind a proxy, it must pass on websockets and the Host header.");
  }, 20000);
})();
