// Keeps a saved view's columns after Back and reload. It reads and writes only the address.
//
// MLflow applies the view that the address names, and adds the order and the filters to the
// address. Once they are there, it ignores the view. So they are taken out before MLflow reads
// the address, and put back when it has applied the view.
(() => {
  const SEARCH = [
    "searchFilter", "orderByKey", "orderByAsc", "startTime",
    "lifecycleFilter", "modelVersionFilter", "datasetsFilter",
  ];
  let timer;

  function parsedAddress() {
    const [path, query] = location.hash.split("?");
    return [path, new URLSearchParams(query)];
  }

  function hasSearch(query) {
    return SEARCH.some((key) => query.has(key));
  }

  function reapplyView() {
    clearInterval(timer);
    const address = location.hash;
    const [path, query] = parsedAddress();
    if (!query.has("viewStateShareKey") || !hasSearch(query)) return;
    SEARCH.forEach((key) => query.delete(key));
    history.replaceState(history.state, "", `${path}?${query}`);

    timer = setInterval(() => {
      const [newPath, newQuery] = parsedAddress();
      if (newPath === path && !hasSearch(newQuery)) return;
      clearInterval(timer);
      if (newPath !== path || location.hash === address) return;
      history.replaceState(history.state, "", address);
      dispatchEvent(new PopStateEvent("popstate", { state: history.state }));
    }, 100);
  }

  // The event that is sent above is not trusted, unlike those of Back and Forward.
  addEventListener("popstate", (event) => event.isTrusted && reapplyView());
  reapplyView();
})();
