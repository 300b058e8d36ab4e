// What happens when a page is left: an upload is not lost unasked, and the kernel is given back.
(() => {
  const holdsUpload = () => document.querySelector(".roc-uploaded, .roc-upload progress:not([hidden])");
  const isGone = () => document.querySelector('.roc-watch [data-state="gone"]');

  // A link opens beside an upload, and so cannot replace it.
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]:not([download])");
    if (link && !link.getAttribute("href").startsWith("#") && holdsUpload()) {
      Object.assign(link, { target: "_blank", rel: "noopener" });
      event.stopImmediatePropagation(); // Voilà's own handler would open it here.
    }
  }, true);

  // This comes before Voilà's listener, which cuts the kernel off even if the user then stays.
  addEventListener("beforeunload", (event) => {
    event.stopImmediatePropagation();
    if (holdsUpload() && !isGone()) event.preventDefault();
  }, true);

  addEventListener("pagehide", () => {
    const config = document.getElementById("jupyter-config-data");
    if (!config) return;
    const { baseUrl, kernelId } = JSON.parse(config.textContent);
    // Jupyter Server wants this cookie repeated in the request, but Voilà's pages never set it.
    const cookie = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];
    if (!cookie()) {
      const digits = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => (n % 16).toString(16));
      document.cookie = `_xsrf=${digits.join("")}; path=${baseUrl}; SameSite=Lax`;
    }
    const form = new FormData();
    form.append("_xsrf", cookie());
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });

  // A page that the Back button restores has given its kernel back.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
})();
