// A checkbox for each option. `value` lists the positions of those that are ticked.
function render({ model, el }) {
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", model.get("label"));
  const boxes = () => [...el.querySelectorAll("input")];
  const mark = () => {
    const value = model.get("value");
    boxes().forEach((box, index) => {
      box.checked = value.includes(index);
      box.disabled = box.checked && value.length <= model.get("fewest");
    });
  };
  const build = () => {
    const labels = model.get("options").map((text) => {
      const label = document.createElement("label");
      const box = document.createElement("input");
      box.type = "checkbox";
      label.append(box, text);
      return label;
    });
    el.replaceChildren(...labels);
    mark();
  };
  el.onchange = () => {
    model.set("value", boxes().flatMap((box, index) => (box.checked ? [index] : [])));
    model.save_changes();
  };
  model.on("change:options", build);
  model.on("change:value", mark);
  build();
}

export default { render };
