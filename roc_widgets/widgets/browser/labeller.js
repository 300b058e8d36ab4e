// What ipywidgets leaves undone for those who use a keyboard or a screen reader.
const CONTROLS = "button, select, input[type=checkbox]";

// A slider's handles have no name. This names each after the slider's own label.
function nameHandles(root) {
  for (const handle of root.querySelectorAll(".noUi-handle")) {
    const label = handle.closest(".widget-slider").querySelector(".widget-label").textContent;
    const pair = handle.closest(".noUi-base").querySelector(".noUi-handle-upper");
    const end = !pair ? "" : handle === pair ? " to" : " from";
    handle.setAttribute("aria-label", label + end);
  }
}

const isShown = (element) => element.getClientRects().length > 0;

// The control that follows a vanished one, in the smallest box around it that still has any.
function successor([vanished, ...boxes]) {
  const follows = (x) => vanished.compareDocumentPosition(x) & Node.DOCUMENT_POSITION_FOLLOWING;
  for (const box of boxes) {
    const usable = [...box.querySelectorAll(CONTROLS)].filter(
      (control) => isShown(control) && !control.disabled && control.tabIndex >= 0,
    );
    if (usable.length) return usable.find(follows) ?? usable.at(-1);
  }
}

function render({ el }) {
  const root = () => el.closest(".roc-explorer");
  let focused = []; // The control that last had the focus, and the boxes around it.

  const remember = (event) => {
    const own = root();
    focused = event.composedPath().filter((node) => node instanceof Element && own?.contains(node));
  };
  const forget = () => (focused = []);
  // A control that goes, as Stop does, would send the focus back to the top of the page.
  const keepFocus = () => {
    if (!focused.length || document.activeElement !== document.body) return;
    if (!isShown(focused[0])) successor(focused)?.focus({ preventScroll: true });
    if (document.activeElement === document.body) forget();
  };

  document.addEventListener("focusin", remember);
  const timers = [
    setInterval(keepFocus, 100),
    setInterval(() => {
      if (root()?.querySelector(".noUi-handle:not([aria-label])")) nameHandles(root());
    }, 500),
  ];
  return () => {
    document.removeEventListener("focusin", remember);
    timers.forEach(clearInterval);
  };
}

export default { render };
