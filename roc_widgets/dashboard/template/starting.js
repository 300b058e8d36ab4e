// Covers the page until every part of it is live. If a part fails to arrive, it says so and tells
// the server. `script.dataset` has what the template knows.
(() => {
  const SLOW = 20_000; // From then on, the visitor is offered a reload.
  const STUCK = 300_000;
  const ANYWIDGET_LIMIT = 2000;
  const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
  const SENTENCES = {
    kernel: "Starting Python…",
    widgets: "Loading the controls…",
    slow: "Still starting. On a busy server this can take a minute or two.",
    "cut-off": "The server stopped sending this page before it was complete.",
    "no-output": "Python did not send this page’s contents.",
    "no-widget": "A part of this page failed to load.",
    stuck: "This page has not opened in five minutes.",
  };
  const { baseUrl, needsWidget } = document.currentScript.dataset;
  const cover = document.getElementById("roc-cover");
  const notice = document.getElementById("roc-notice");
  const [text, reload] = notice.children;
  reload.onclick = () => location.reload();

  // anywidget abandons a widget whose script has not run within 2 s, and has no setting for that.
  // A busy computer can take far longer.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (limit) => timeout(limit === ANYWIDGET_LIMIT ? STUCK : limit);

  // In a closed root, the picture shares no style or selector with the live widgets.
  const picture = cover.querySelector("template");
  if (picture) {
    const host = picture.parentElement;
    const names = [...new URLSearchParams(location.search).keys()];
    if (names.some((name) => name !== "token" && name !== "theme")) host.classList.add("roc-frame-only");
    host.attachShadow({ mode: "closed" }).append(picture.content);
  }

  let failed = false;
  function say(state) {
    if (notice.dataset.state === state) return;
    notice.dataset.state = state;
    notice.hidden = false;
    text.textContent = SENTENCES[state];
    reload.hidden = state === "kernel" || state === "widgets";
  }
  function fail(reason) {
    if (failed) return;
    failed = true;
    notice.setAttribute("role", "alert");
    cover.classList.add("roc-failed");
    say(reason);
    fetch(`${baseUrl}roc-widgets/page-failed?reason=${reason}`).catch(() => {});
  }

  let holders = null; // Once the server has sent everything, the elements that get a widget.
  addEventListener("DOMContentLoaded", () => {
    const outputs = document.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]');
    holders = [...outputs].filter((o) => o.textContent.includes(WIDGET_VIEW)).map((o) => o.parentElement);
    if (!document.getElementById("roc-end")) fail("cut-off");
    else if (needsWidget && !holders.length) fail("no-output");
  });
  addEventListener("error", (event) => event.target.tagName === "SCRIPT" && fail("no-widget"), true);
  addEventListener("unhandledrejection", ({ reason }) => {
    if (/anywidget|Could not create (a|child) view/.test(reason?.message)) fail("no-widget");
  });

  // bqplot draws a figure only once it is in view.
  const isBlank = (figure) =>
    figure.offsetParent && figure.getBoundingClientRect().top < innerHeight && !figure.querySelector("path.line[d]");
  // While a widget's view is being made, an element with only this class holds its place.
  const PENDING = '.roc-explorer:empty, .roc-explorer [class="lm-Widget"], .roc-address[data-opening]';
  const isLive = () =>
    holders?.every((holder) => holder.querySelector(".jp-OutputArea-output > .lm-Widget")) &&
    document.querySelector("#main #rendered_cells") &&
    !document.querySelector(PENDING) &&
    ![...document.querySelectorAll(".roc-figure")].some(isBlank);
  const hasBrokenWidget = () =>
    document.querySelector(".jupyter-widgets-error-widget") ||
    holders?.some((holder) => /^(Error displaying widget|Javascript Error)/.test(holder.querySelector(".jp-OutputArea-output")?.textContent));

  const timer = setInterval(() => {
    if (hasBrokenWidget()) fail("no-widget");
    if (failed && notice.dataset.state !== "stuck") return clearInterval(timer);
    if (isLive()) {
      clearInterval(timer);
      cover.remove();
      [failed, notice.hidden, notice.dataset.state] = [false, true, "live"];
    } else if (performance.now() > STUCK) fail("stuck");
    else say(performance.now() > SLOW ? "slow" : holders ? "widgets" : "kernel");
  }, 50);
  say("kernel");
})();
