// Runs before the page is drawn, so that it never flashes in the wrong theme.
(() => {
  const root = document.documentElement;
  const preferred = () => localStorage.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const show = (theme) => {
    root.dataset.bsTheme = theme;
    document.dispatchEvent(new Event("theme-changed"));
  };

  show(preferred());
  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-switch-theme]")) return;
    localStorage.theme = root.dataset.bsTheme === "dark" ? "light" : "dark";
    show(preferred());
  });
  addEventListener("beforeprint", () => show("light"));
  addEventListener("afterprint", () => show(preferred()));
})();
