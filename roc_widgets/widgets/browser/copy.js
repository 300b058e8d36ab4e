// Shows some HTML, and copies it with its formatting. Python has escaped every text in it.
function render({ model, el }) {
  el.innerHTML = `<button type="button" class="jupyter-button"></button>
    <span role="status"></span><div class="roc-sheet" tabindex="0" role="group"></div>`;
  const [button, status, sheet] = el.children;
  button.textContent = `Copy the ${model.get("label")}`;
  sheet.ariaLabel = model.get("label");
  const show = () => {
    sheet.innerHTML = model.get("html");
    button.disabled = !model.get("html");
    status.textContent = "";
  };
  // The newer clipboard API needs HTTPS, which a hospital's own server may not have.
  button.onclick = () => {
    const fill = (event) => {
      event.clipboardData.setData("text/html", `<meta charset="utf-8">${model.get("html")}`);
      event.clipboardData.setData("text/plain", sheet.innerText);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    window.addEventListener("copy", fill, true);
    const copied = document.execCommand("copy");
    window.removeEventListener("copy", fill, true);
    status.textContent = copied ? "Copied." : "The browser refused. Select it, and copy by hand.";
  };
  model.on("change:html", show);
  show();
  return () => model.off("change:html", show);
}

export default { render };
