// Keeps the page honest when Python is slow, cut off or gone. It greys the numbers and says why.
//
// It sends the kernel nothing while nobody touches a control, so a host can still end idle kernels.
const POLL = 2000;
const POLL_PATIENCE = 4000;
const GREY_AFTER = 600; // Without an answer to a touch.
const SAY_AFTER = 3000;
const BETWEEN_PINGS = 250;
const TOUCHES = ["pointerup", "pointermove", "keyup", "keydown", "change"];

const standalone = () => "voila" in document.body.dataset;
const SENTENCES = {
  silent: () => "Python is busy or not answering, so the numbers may not match the controls.",
  cut: () => "The connection to Python is lost, so nothing can update. Trying again…",
  gone: () =>
    standalone()
      ? "This page’s Python session has ended, so nothing can update. Reload to start again."
      : "The kernel has ended or restarted, so nothing can update. Run the cell again.",
};

// Asks the server about the kernel. A kernel that the host ends leaves its socket open.
async function askServer(kernel) {
  const { baseUrl, token, init, fetch } = kernel.serverSettings;
  try {
    const response = await fetch(`${baseUrl}api/kernels/${kernel.id}?no_track_activity=1`, {
      ...init,
      headers: token ? { Authorization: `token ${token}` } : {},
      signal: AbortSignal.timeout(POLL_PATIENCE),
    });
    return response.ok ? "live" : response.status === 404 ? "gone" : "cut";
  } catch {
    return "cut";
  }
}

// A control holds back its changes until the last one is acknowledged, which a lost one never is.
// ipywidgets has no public way to end that wait.
async function unblock(manager, id) {
  const control = await manager.get_model(id);
  if (control._pendingMsgs) Object.assign(control, { _pendingMsgs: 0, _msgBuffer: null });
  if (control._pending_msgs) Object.assign(control, { _pending_msgs: 0, _msg_buffer: null });
}

function render({ model, el }) {
  el.innerHTML = `<div role="alert" hidden><span></span>
    <button type="button" class="jupyter-button mod-primary">Reload</button></div>`;
  const banner = el.firstChild;
  const [text, reload] = banner.children;
  reload.onclick = () => location.reload();

  const kernel = model.widget_manager?.kernel; // Not every host shows it.
  let gone = false;
  let reachable = true;
  let wasCut = false; // Messages may have been lost, until Python has sent everything again.
  let asked = 0; // When the ping that is still unanswered was sent.
  let answered = 0;
  let touched = false;
  const view = Math.random().toString(36);

  const ping = () => {
    [asked, touched] = [performance.now(), false];
    model.send({ view, resend: wasCut });
  };
  const onAnswer = async (message) => {
    if (message.view !== view) return;
    if (message.resent) {
      await Promise.allSettled(message.resent.map((id) => unblock(model.widget_manager, id)));
      wasCut = false;
    }
    [asked, answered] = [0, performance.now()];
    show();
  };
  const onStatus = () => {
    gone ||= ["dead", "restarting", "autorestarting", "terminating"].includes(kernel.status);
  };
  const onTouch = (event) => {
    const root = el.closest(".roc-explorer");
    const resting = event.type === "pointermove" && !event.buttons;
    if (!resting && root?.contains(event.target)) touched = true;
  };

  function show() {
    const root = el.closest(".roc-explorer");
    if (!root) return;
    const now = performance.now();
    gone ||= Boolean(kernel?.isDisposed);
    const cut = !reachable || (kernel?.connectionStatus ?? "connected") !== "connected";
    if (cut) [wasCut, asked] = [true, 0];
    else if (!gone && !asked && (wasCut || (touched && now - answered > BETWEEN_PINGS))) ping();
    const waited = asked ? now - asked : 0;
    const locked = gone || wasCut;
    const state = gone ? "gone" : wasCut ? "cut" : waited > SAY_AFTER ? "silent" : "";
    root.toggleAttribute("data-stale", locked || waited > GREY_AFTER);
    for (const part of root.children) if (!part.contains(el)) part.inert = locked;
    if (banner.dataset.state !== state) {
      banner.dataset.state = state;
      banner.hidden = !state;
      text.textContent = state && SENTENCES[state]();
      reload.hidden = state !== "cut" && !standalone();
    }
  }

  let polling = false;
  let served = false; // A kernel inside the browser has no server to ask.
  async function poll() {
    if (polling || gone || !kernel?.serverSettings || (served && document.hidden)) return;
    polling = true;
    const found = await askServer(kernel);
    polling = false;
    served ||= found === "live";
    if (served) [gone, reachable] = [gone || found === "gone", found === "live"];
  }

  poll();
  const timers = [setInterval(show, 100), setInterval(poll, POLL)];
  model.on("msg:custom", onAnswer);
  kernel?.statusChanged?.connect(onStatus);
  for (const type of TOUCHES) document.addEventListener(type, onTouch, true);
  return () => {
    timers.forEach(clearInterval);
    model.off("msg:custom", onAnswer);
    kernel?.statusChanged?.disconnect(onStatus);
    for (const type of TOUCHES) document.removeEventListener(type, onTouch, true);
  };
}

export default { render };
