// The page works without its wasm, so that waits for the first paint and leaves the line to the styles.
async (script, wasm) => {
  if (!document.hidden) {
    await new Promise((painted) => {
      new PerformanceObserver(painted).observe({ type: "paint", buffered: true });
      setTimeout(painted, 500);
    });
  }
  const [app, module_or_path] = await Promise.all([import(script), fetch(wasm)]);
  await app.default({ module_or_path });
  setTimeout(app.hydrate);
}
