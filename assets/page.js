// Sends the visitor's changes to the server, and shows the view that comes back.
// The server checks every value and writes every word; nothing is decided here.
const nysapp = (window.nysapp = {});

(() => {
  const $ = (selector, within = document) => within.querySelector(selector);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const wordsOf = (query) => Object.fromEntries(new URLSearchParams(query));
  const stopsOf = (slider) => slider.dataset.stops.split(",").map(Number);

  let bridge = null, view = null;
  let asked = 0; // the last request sent; the view says which one it answers
  let unsent = null; // changes made meanwhile, so that a dragged slider never builds a backlog
  const settled = () => bridge && !unsent && view.answered === asked;

  nysapp.change = (words, reset = false) => {
    unsent = reset ? { words, reset } : { ...unsent, words: { ...unsent?.words, ...words } };
    document.body.setAttribute("aria-busy", "true");
    send();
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
    unsent ??= { words: {} }; // the first request tells the server that we are listening
    nysapp.show(bridge.view);
  };

  nysapp.show = (next) => {
    view = next;
    for (const [id, html] of Object.entries(view.html)) setHtml($(`#${id}`), html);
    for (const [name, pane] of Object.entries(view.panes)) showPane($(`#${name}-pane`), pane);
    if (!bridge || settled()) {
      for (const control of all("[data-word]")) showControl(control, view.controls[control.dataset.word]);
      history.replaceState(null, "", `?${view.address}`);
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
    if (written.get(element) !== html) element.innerHTML = html;
    written.set(element, html);
  }

  function showPane(section, pane) {
    $("h2", section).textContent = pane.title;
    setHtml($(".caption", section), pane.caption);
    setHtml($(".aside", section), pane.aside);
    $(".caption", section).title = $(".caption", section).textContent;
    section.classList.toggle("stale", pane.stale);
    Object.assign($("progress", section), { value: pane.progress, hidden: pane.progress === 1 });
    Object.assign($(".zoom", section), { hidden: !pane.zooms }).dataset.plot = pane.plot;
  }

  function showControl(control, { value, shown, note = "", refused = {}, range }) {
    control.hidden = !shown;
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
    if (slider) {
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
    delete target.dataset.typing;
    const ticked = () => all(":checked", control).map((box) => box.value).join(",");
    nysapp.change({ [control.dataset.word]: target.type === "checkbox" ? ticked() : target.value });
  });

  document.addEventListener("focusout", ({ target }) => delete target.dataset?.typing);
  document.addEventListener("submit", (event) => event.preventDefault());

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-preset], [data-change], [data-zoom], #copy");
    if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (target.id === "copy") copyLink(target);
    else if (target.dataset.zoom) nysapp.plots.zoom(target.parentNode.dataset.plot, Number(target.dataset.zoom));
    else if (target.dataset.change) nysapp.change(wordsOf(target.dataset.change));
    else nysapp.change(wordsOf(target.search), true);
  });

  function copyLink(button) {
    // navigator.clipboard needs https, which a lab's server seldom has.
    const box = Object.assign(document.createElement("textarea"), { value: location.href });
    button.after(box);
    box.select();
    button.textContent = document.execCommand("copy") ? "Copied" : "Copy the address";
    box.remove();
    button.focus();
    setTimeout(() => (button.textContent = "Copy link"), 1500);
  }

  function warn(text) {
    Object.assign($("#connection"), { textContent: text, hidden: false });
  }

  // The address holds the whole state, so a reload restores the view, even on a restarted server.
  nysapp.lost = async () => {
    if (document.body.classList.contains("lost")) return;
    document.body.classList.add("lost");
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
