// The keyboard's place outlasts a redraw. Bokeh takes a layout's children out and puts them back
// when they change, and a control may go or be disabled by its own action.
function deepFocus() {
  let found = document.activeElement;
  while (found?.shadowRoot?.activeElement) found = found.shadowRoot.activeElement;
  return found === document.body ? null : found;
}

// Gives a function that puts the focus back, or else on the nearest control that is left.
function focusKeeper(page, within) {
  let path = []; // from the control that last had the focus, out to the page
  const remember = (event) => (path = event.composedPath());
  for (const type of ["focusin", "keydown", "keyup", "click"]) page.addEventListener(type, remember);
  // A click on nothing is meant to drop the focus.
  document.addEventListener("pointerdown", () => (path = []), true);

  const controls = "button, input, select, textarea, a[href], [tabindex='0']";
  const usable = (each) => each.isConnected && each.matches?.(controls) && !each.disabled && each.checkVisibility();
  return () => {
    const now = deepFocus();
    if ((now && !now.disabled) || !path[0]?.matches?.(controls)) return;
    const nearby = (each) => each.isConnected && each.shadowRoot && within(each, controls).find(usable);
    const found = usable(path[0]) ? path[0] : nearby(path.find(nearby) ?? page);
    if (found) found.focus({ preventScroll: true });
  };
}

