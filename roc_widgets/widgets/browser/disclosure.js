// A button that opens what follows it, and tells assistive technology whether that is open.
function render({ model, el }) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = model.get("description");
  button.onclick = () => {
    model.set("value", !model.get("value"));
    model.save_changes();
  };
  const mark = () => button.setAttribute("aria-expanded", model.get("value"));
  model.on("change:value", mark);
  mark();
  el.append(button);
  return () => model.off("change:value", mark);
}

export default { render };
