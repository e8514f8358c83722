// Draws the fixed charts from window.fcc, which fcc/report/embedding.py writes.
async function drawChart(slot, spec, fallbackWidth = 320) {
  const fitted = {
    ...spec,
    width: slot.clientWidth || fallbackWidth, // A folded chart has no width yet.
    autosize: { type: "fit-x", contains: "padding", resize: true },
  };
  const { view } = await vegaEmbed(slot, fitted, { actions: false, renderer: "svg" });
  let width = fitted.width;
  new ResizeObserver(() => {
    if (slot.clientWidth && slot.clientWidth !== width) view.width((width = slot.clientWidth)).runAsync();
  }).observe(slot);
  return view;
}

document.addEventListener("DOMContentLoaded", async () => {
  const draw = async (slot) => {
    const view = await drawChart(slot, window.fcc.charts[slot.dataset.chart]);
    view.addEventListener("click", (_, item) => {
      if (item?.datum?.code_id) location.hash = `code=${item.datum.code_id}`;
    });
  };
  const slots = [...document.querySelectorAll(".fcc-chart")];
  if (slots.length) await draw(slots.shift());
  if (window.fcc.explorer) await startExplorer(window.fcc.explorer);
  document.documentElement.dataset.ready = "true";
  // Folded charts too, since printing cannot wait for them. Clicks get a turn in between.
  for (const slot of slots) {
    await new Promise((resume) => setTimeout(resume, 20));
    await draw(slot);
  }
  document.documentElement.dataset.chartsDrawn = "true";
});

addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  folded.forEach((part) => (part.open = true));
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)), { once: true });
});
