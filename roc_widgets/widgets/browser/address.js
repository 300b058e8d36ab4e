// Tells Python the page's address, and then keeps that in step with the screen.
const PAUSE = 250; // Browsers limit how often a page may change its address.

function render({ model, el }) {
  const given = new URLSearchParams(location.search);
  const theme = given.get("theme"); // Voilà's own.
  given.delete("token");
  let timer;
  const follow = () => {
    const parts = [model.get("query"), theme && `theme=${encodeURIComponent(theme)}`];
    const query = parts.filter(Boolean).join("&");
    history.replaceState(history.state, "", location.pathname + (query && `?${query}`));
  };
  const followSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(follow, PAUSE);
  };
  // The page stays covered until the view that the link names has replaced the opening one.
  el.toggleAttribute("data-opening", given.toString() !== "");
  const onOpened = () => {
    el.removeAttribute("data-opening");
    model.on("change:query", followSoon);
    follow();
  };
  model.on("msg:custom", onOpened);
  model.send({ page: location.origin + location.pathname, query: given.toString() });
  return () => {
    clearTimeout(timer);
    model.off("msg:custom", onOpened);
    model.off("change:query", followSoon);
  };
}

export default { render };
