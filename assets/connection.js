// Coming back after a lost connection, or after a first one that failed. The address holds the whole
// state, so a reload restores the view, even on a restarted server.
// This file goes in front of browser.js, and also into page.html, which runs with no connection.

// Roughly, so that a class does not come back all at once.
function pauseAbout(seconds) {
  return new Promise((resume) => setTimeout(resume, 1000 * seconds * (0.5 + Math.random())));
}

// While the server is away, a proxy may answer for it with any status, or with a page of its own.
// So ask for a script that only the server has.
async function serverAnswers() {
  const script = new URL(document.querySelector("script[src*='static/']")?.src ?? "static/js/bokeh.min.js", location.href);
  script.search = `probe=${Math.random()}`; // which no proxy has in its cache
  const options = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(20000) };
  const reply = await fetch(script, options).catch(() => null);
  if (reply?.status === 401) return true; // a proxy's own login has lapsed, and a reload renews it
  return Boolean(reply?.ok && reply.headers.get("Content-Type")?.includes("javascript"));
}

async function serverReturns() {
  let seconds = 1;
  do {
    await pauseAbout(seconds);
    seconds = Math.min(1.5 * seconds, 10);
  } while (!(await serverAnswers()));
}

// The page's token lasts five minutes, and only a reload gets another. Behind a proxy that passes
// no websocket every try fails, so the tries are counted, and come further and further apart.
function retryFirstConnection() {
  let retrying = false;
  async function retry() {
    if (retrying || window.Bokeh?.documents?.length) return;
    retrying = true;
    const failures = history.state?.failures ?? 0;
    if (failures) {
      document.getElementById("unconnected")?.style.setProperty("visibility", "visible");
      await pauseAbout(Math.min(2 ** failures, 60));
    }
    await serverReturns();
    history.replaceState({ ...history.state, failures: failures + 1 }, "");
    location.reload();
  }
  window.WebSocket = class extends WebSocket { // BokehJS tells only the console that it has given up
    constructor(...words) {
      super(...words);
      if (words[1]?.[0] === "bokeh") this.addEventListener("close", retry);
    }
  };
  addEventListener("error", (event) => event.target instanceof HTMLScriptElement && retry(), true);
}
