// Taking things away: the clipboard and saved files.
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

  const script = () => document.querySelector("#script").textContent;
  Object.assign(nysapp.actions, {
    copyLink: (button) => copy(location.href, button),
    copyScript: (button) => copy(script(), button),
    saveScript: () => save("nysapp_view.py", script()),
  });
  return { save };
})();
