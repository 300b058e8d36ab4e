// Takes a file by button, by dropping or by pasting, and sends it in chunks. Each chunk waits
// for the kernel's reply, and is far below Jupyter Server's limit on one message.
const CHUNK = 2 * 2 ** 20;
const PATIENCE = 120_000;

function render({ model, el }) {
  el.innerHTML = `
    <button type="button" class="jupyter-button">Choose a file</button>
    <input type="file" hidden aria-label="File">
    <span>or drop it here, or</span>
    <textarea rows="1" aria-label="Paste cells" placeholder="paste cells from a spreadsheet"></textarea>
    <progress hidden aria-label="Upload"></progress>`;
  const [button, input, , area, bar] = el.children;
  let current = null;
  let replied = () => {};

  const ask = (message, buffers) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE, false);
      replied = (going) => (clearTimeout(timer), resolve(going));
      model.send(message, undefined, buffers);
    });

  async function upload(blob, name) {
    const id = (current = Math.random().toString(36));
    replied(false);
    Object.assign(bar, { hidden: false, max: blob.size || 1, value: 0 });
    try {
      let going = await ask({ id, name, size: blob.size });
      for (let at = 0; going && at < blob.size; at += CHUNK) {
        const chunk = await blob.slice(at, at + CHUNK).arrayBuffer();
        going = id === current && (await ask({ id }, [chunk]));
        if (going) bar.value = at + CHUNK;
      }
    } catch {
      model.send({ id, failed: true });
    }
    if (id === current) bar.hidden = true;
  }

  const onReply = (message) => message.id === current && replied(message.going);
  model.on("msg:custom", onReply);
  button.onclick = () => input.click();
  input.onchange = () => {
    const [file] = input.files;
    if (file) upload(file, file.name);
    input.value = ""; // So that the same file can be chosen again once it is mended.
  };
  const uploadText = (text) => {
    area.value = "";
    if (text.trim()) upload(new Blob([text]), "");
  };
  area.onpaste = (event) => {
    event.preventDefault();
    uploadText(event.clipboardData.getData("text/plain"));
  };
  area.onchange = () => uploadText(area.value);
  el.ondragover = el.ondragleave = el.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    el.classList.toggle("roc-dropping", event.type === "dragover");
    const file = event.type === "drop" && event.dataTransfer.files[0];
    if (file) upload(file, file.name);
  };
  return () => model.off("msg:custom", onReply);
}

export default { render };
