const loading = new Map();

// Large libraries load only on the pages that use them.
export function loadScript(src) {
  if (!loading.has(src)) {
    const loaded = new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });
    loading.set(src, loaded);
  }
  return loading.get(src);
}
