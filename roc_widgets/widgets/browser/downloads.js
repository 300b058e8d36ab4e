// Buttons that ask the kernel for a file, and save what comes back. Nothing is written on the server.
function render({ model, el }) {
  const view = Math.random().toString(36); // Only the view that asked saves the file.
  for (const [label, kind] of model.get("options")) {
    const button = document.createElement("button");
    button.className = "jupyter-button";
    button.textContent = label;
    button.onclick = () => model.send({ kind, view });
    el.append(button);
  }
  const save = (message, buffers) => {
    if (message.view !== view) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
    link.download = message.name;
    link.click();
    setTimeout(URL.revokeObjectURL, 60_000, link.href);
  };
  model.on("msg:custom", save);
  return () => model.off("msg:custom", save);
}

export default { render };
