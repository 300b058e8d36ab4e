// A row of tabs with the roles and keys of the ARIA tabs pattern.
function render({ model, el }) {
  el.setAttribute("role", "tablist");
  const open = (name) => {
    model.set("value", name);
    model.save_changes();
  };
  const mark = () => {
    for (const button of el.children) {
      const selected = button.dataset.name === model.get("value");
      button.setAttribute("aria-selected", selected);
      button.tabIndex = selected ? 0 : -1;
    }
  };
  const build = () => {
    const buttons = model.get("options").map(([label, name]) => {
      const button = document.createElement("button");
      button.setAttribute("role", "tab");
      button.textContent = label;
      button.dataset.name = name;
      button.onclick = () => open(name);
      return button;
    });
    el.replaceChildren(...buttons);
    mark();
  };
  el.onkeydown = (event) => {
    const buttons = [...el.children];
    const at = buttons.indexOf(event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = buttons.at(to % buttons.length);
    next.focus();
    open(next.dataset.name);
  };
  model.on("change:options", build);
  model.on("change:value", mark);
  build();
}

export default { render };
