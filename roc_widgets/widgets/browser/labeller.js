// ipywidgets gives a slider's handles no name. This names each after the slider's own label.
function render({ el }) {
  const name = (root) => {
    for (const handle of root.querySelectorAll(".noUi-handle")) {
      const label = handle.closest(".widget-slider").querySelector(".widget-label").textContent;
      const pair = handle.closest(".noUi-base").querySelector(".noUi-handle-upper");
      const end = !pair ? "" : handle === pair ? " to" : " from";
      handle.setAttribute("aria-label", label + end);
    }
  };
  const timer = setInterval(() => {
    const root = el.closest(".roc-explorer");
    if (root?.querySelector(".noUi-handle:not([aria-label])")) name(root);
  }, 500);
  return () => clearInterval(timer);
}

export default { render };
