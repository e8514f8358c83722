// One code up close: its codewords, its distance matrix and its confusion matrix.
const SHADED_DECADES = 4; // A share of frames below 1e-4 is drawn white.

async function drawDetail(explorer) {
  const { focus } = explorer;
  const code = explorer.codes[focus];
  byId("about").textContent = code.about;
  byId("codewords").textContent = code.codewords ?? `fcc sql "select codewords from codes where code_id = ${focus}"`;
  await drawDistances(explorer, code);
  await drawConfusions(explorer, code);
}

async function drawDistances(explorer, { distances, k, codewords }) {
  const elsewhere = codewords === "" ? "" : "The view distance_matrix has its distances.";
  if (!distances) return drawMatrix(explorer, "distances", null, elsewhere);
  const messages = 2 ** k;
  const cells = distances.map((entry, place) => [Math.floor(place / messages), place % messages, entry]);
  const greatest = Math.max(...distances);
  const shadeOf = (distance) => distance / greatest;
  return drawMatrix(explorer, "distances", cells, "The distance between each two codewords.", shadeOf);
}

async function drawConfusions(explorer, { confusions }) {
  const { form } = explorer;
  const keyOf = (decoder) => `${form.prior.value} ${form.channel.value} ${decoder}`;
  const chosen = form ? explorer.ticked("decoders").map(keyOf) : [];
  const found = [...chosen.map((key) => confusions[key]), ...Object.values(confusions)].find(Boolean);
  if (!found) {
    const why = "A confusion matrix needs Monte Carlo counts, and k up to 4 or up to 16 function values.";
    return drawMatrix(explorer, "confusions", null, why);
  }
  const shadeOf = (share) => Math.max(0, 1 + Math.log10(share) / SHADED_DECADES);
  return drawMatrix(explorer, "confusions", found.cells, found.note, shadeOf);
}

// `cells` has a row, a column and an entry for each, and `shadeOf` maps an entry to 0 … 1.
async function drawMatrix(explorer, id, cells, note, shadeOf) {
  byId(id).nextElementSibling.textContent = note;
  byId(id).hidden = !cells;
  if (!cells) return;
  const size = new Set(cells.map(([i]) => i)).size;
  const points = cells.map(([i, j, entry]) => ({ i, j, entry, size, shade: shadeOf(entry) }));
  const view = await explorer.viewOf(id, points);
  await view.data("points", points).runAsync();
}
