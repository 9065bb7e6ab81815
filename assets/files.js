// Files in and out, and the clipboard.
nysapp.files = (() => {
  function save(name, content) {
    const link = Object.assign(document.createElement("a"), { download: name });
    link.href = URL.createObjectURL(new Blob([content]));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function copy(text, button) {
    // navigator.clipboard needs https, which a lab's server seldom has.
    const box = Object.assign(document.createElement("textarea"), { value: text });
    button.after(box);
    box.select();
    button.dataset.label ??= button.textContent;
    button.textContent = document.execCommand("copy") ? "Copied" : "Not copied";
    box.remove();
    button.focus();
    setTimeout(() => (button.textContent = button.dataset.label), 1500);
  }

  const $ = (selector) => document.querySelector(selector);
  const LARGEST = 5 * 2 ** 20;

  function upload(blob, source) {
    $("#upload-error").textContent = blob.size > LARGEST ? "The file is larger than 5 MB: save fewer points, or fewer digits." : "";
    if (blob.size > LARGEST) return;
    document.body.setAttribute("aria-busy", "true");
    const reader = new FileReader();
    reader.onload = () => {
      sent = { source, upload: reader.result.split("base64,")[1] ?? "" };
      nysapp.change(sent);
    };
    reader.readAsDataURL(blob);
    $("#upload").close();
  }

  $("#file").addEventListener("change", ({ target }) => {
    if (target.files.length) upload(target.files[0], target.files[0].name);
    target.value = "";
  });

  // Points that are too many for the address still survive a reload of this tab.
  let sent = null;
  function answered({ controls, html }) {
    if (sent && !html.messages.includes('class="error"')) {
      try {
        sessionStorage.upload = JSON.stringify({ ...sent, source: controls.source.value });
      } catch {} // too large to keep, or storage is off
    }
    sent = null;
  }

  const linked = Object.fromEntries(new URLSearchParams(location.search));
  if (linked.curve === "uploaded" && !linked.points) {
    try {
      const kept = JSON.parse(sessionStorage.upload);
      if (kept.source === (linked.source ?? "")) nysapp.change({ ...linked, ...kept }, true);
    } catch {} // nothing kept: the server says what is missing
  }

  const script = () => $("#script").textContent;
  Object.assign(nysapp.actions, {
    upload: () => $("#upload").showModal(),
    paste: () => upload(new Blob([$("#pasted").value]), ""),
    copyLink: (button) => copy(location.href, button),
    copyScript: (button) => copy(script(), button),
    saveScript: () => save("nysapp_view.py", script()),
  });
  return { save, answered };
})();
