// The page works without its wasm, so that waits for the first paint and leaves the line to the styles.
async (folder, wasm, chunks) => {
  if (!document.hidden) {
    await new Promise((painted) => {
      new PerformanceObserver(painted).observe({ type: "paint", buffered: true });
      setTimeout(painted, 500);
    });
  }
  for (const file of chunks[document.querySelector("[data-chunk]")?.dataset.chunk] ?? []) {
    const link = { rel: "preload", as: "fetch", crossOrigin: "anonymous", href: `${folder}${file}.wasm` };
    document.head.append(Object.assign(document.createElement("link"), link));
  }
  const [app, module_or_path] = await Promise.all([import(`${folder}promptshelf.js`), fetch(folder + wasm)]);
  await app.default({ module_or_path });
  setTimeout(app.hydrate);
}
