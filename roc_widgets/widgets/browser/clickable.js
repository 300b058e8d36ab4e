// HTML whose buttons tell Python their action and value. The focus stays on the same button.
function render({ model, el }) {
  const show = () => {
    const { action, value } = el.contains(document.activeElement) ? document.activeElement.dataset : {};
    el.innerHTML = model.get("value");
    const same = (button) => button.dataset.action === action && button.dataset.value === value;
    [...el.querySelectorAll("button")].find(same)?.focus();
  };
  el.onclick = (event) => {
    const button = event.target.closest("button");
    if (button) model.send({ ...button.dataset });
  };
  model.on("change:value", show);
  show();
  return () => model.off("change:value", show);
}

export default { render };
