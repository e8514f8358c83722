// Draws each .chart from window.fccCharts, which fcc/report/embedding.py writes.
document.addEventListener("DOMContentLoaded", async () => {
  for (const slot of document.querySelectorAll(".chart")) {
    const { spec, dataset, columns } = window.fccCharts[slot.dataset.chart];
    const fields = Object.keys(columns);
    const rows = columns[fields[0]].map((_, row) =>
      Object.fromEntries(fields.map((field) => [field, columns[field][row]])),
    );
    const fitted = {
      ...spec,
      datasets: { [dataset]: rows },
      width: "container",
      autosize: { type: "fit-x", contains: "padding" },
    };
    await vegaEmbed(slot, fitted, { actions: false, renderer: "svg" });
    // Let the page scroll between charts.
    await new Promise((resume) => setTimeout(resume));
  }
  document.documentElement.dataset.chartsDrawn = "true";
});
