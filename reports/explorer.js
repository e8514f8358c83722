// Keeps the explorer's form, the address's fragment and the charts' parameters in step.
async function startExplorer({ specs, codes, columns, start, view: viewName, where }) {
  const byId = (id) => document.getElementById(id);
  const form = document.querySelector("#explorer form");
  const rows = columns.code.map((_, row) => {
    const point = {};
    for (const field in columns) point[field] = columns[field][row];
    return point;
  });
  const views = {};
  const viewOf = (id, points, parameters = {}) => {
    const params = Object.entries(parameters).map(([name, value]) => ({ name, value }));
    return (views[id] ??= drawChart(byId(id), { ...specs[id], params, datasets: { points } }));
  };
  const ticked = (name) => [...form.querySelectorAll(`[name=${name}]:checked`)].map((box) => box.value);
  let focus = "";
  let shown = {};

  function setForm(state) {
    for (const field of form?.querySelectorAll("[name]") ?? []) {
      const value = state.get(field.name) ?? { rate: "func_ber" }[field.name] ?? "";
      if (field.type === "checkbox") field.checked = value.split(",").includes(field.value);
      else field.selectedIndex = Math.max(0, [...field.options].findIndex((option) => option.value === value));
    }
  }

  function fragment() {
    const data = new FormData(form ?? undefined);
    if (focus) data.set("code", focus);
    return "#" + [...new Set(data.keys())].map((key) => `${key}=${data.getAll(key).join(",")}`).join("&");
  }

  // Move to a channel and a decoder that the code, or else the channel, has.
  function fitChoices(code) {
    const own = rows.filter((row) => row.code === code);
    if (code && own.length && !own.some((row) => row.channel === form.channel.value)) form.channel.value = own[0].channel;
    const here = (code ? own : rows).filter((row) => row.channel === form.channel.value && row.code[0] !== "u");
    const decoders = new Set(here.map((row) => row.decoder));
    if (here.length && !ticked("decoders").some((decoder) => decoders.has(decoder))) {
      [...form.querySelectorAll("[name=decoders]")].find((box) => decoders.has(box.value)).checked = true;
    }
  }

  async function drawCurves() {
    const picked = ticked("codes");
    const [intervals, bounds, baselines, ratio] = ["intervals", "bounds", "baselines", "ratio"].map((name) => form[name].checked);
    const all = [...new Set([...picked, ...(baselines ? picked.flatMap((code) => codes[code].baselines) : [])])];
    const mixed = new Set(picked.map((code) => codes[code].study)).size > 1;
    const [channel, rate, axis, decoders] = [form.channel.value, form.rate.value, form.axis.value, ticked("decoders")];
    const hasSnr = rows.find((row) => row.channel === channel).p === null;
    const parameters = { focus, channel, decoders, rate, axis, intervals, bounds, ratio, mixed };
    const stored = all.filter((code) => code[0] !== "u");
    const points = rows.filter(
      (row) => row.channel === channel && decoders.includes(row.decoder) && stored.includes(row.code) && row.method !== "union-bound",
    );
    const drawable = points.filter((row) => row[`${rate.split(",")[0]}_high`] > 1e-300);
    const id = hasSnr ? "curves-snr" : "curves-p";
    for (const each of ["curves-snr", "curves-p"]) byId(each).hidden = each !== id || !drawable.length;
    [form.axis.disabled, form.bounds.disabled, byId("save-svg").disabled] = [!hasSnr, !hasSnr, !drawable.length];
    shown = { points, fields: fieldsOf(rate) };
    const isDrawn = new Set(drawable.map((row) => row.code));
    const uncoded = all.filter((code) => code[0] === "u" && [...isDrawn].some((own) => codes[own].baselines.includes(code)));
    if (drawable.length) {
      // A ratio is to the first code, so that must be one with a curve.
      parameters.codes = [...all.filter((code) => isDrawn.has(code)), ...(ratio ? [] : uncoded)];
      parameters.labels = parameters.codes.map((code) => codes[code].name + (mixed ? ` · ${codes[code].study}` : ""));
      shown.view = await viewOf(id, rows, parameters);
      for (const name in parameters) shown.view.signal(name, parameters[name]);
      await shown.view.runAsync();
    }
    const lacking = picked.filter((code) => !isDrawn.has(code));
    byId("drawn").textContent = !picked.length
      ? "Choose a code."
      : lacking.length ? `Nothing is stored for this choice of ${lacking.map((code) => codes[code].name).join(", ")}.` : "";

    const filter = [
      `code_id in (${stored.join(", ") || "null"})`,
      `channel = '${channel}'`,
      `decoder in (${decoders.map((name) => `'${name}'`).join(", ") || "null"})`,
      ...(where ? [`(${where}\n)`] : []),
    ].join("\n  and ");
    byId("sql").textContent =
      `select name, function, k, ${shown.fields.join(", ")}\nfrom ${viewName}${viewName === "rates" ? "" : " as rates"}\nwhere ${filter}`;
    const flags = [!intervals && "--no-intervals", bounds && "--bounds", baselines && "--uncoded", ratio && "# the rates, not their ratios"];
    const quoted = where ? `'${filter.replaceAll("'", "'\\''")}'` : `"${filter.replaceAll("\n ", "")}"`;
    byId("command").textContent =
      [`fcc plot --where ${quoted} --rate ${rate} --snr-type ${axis.slice(0, 4)}`, ...flags.filter(Boolean)].join(" ");
  }

  const fieldsOf = (rate) => [
    ...["channel", "decoder", "ebn0_db", "esn0_db", "p", "method"],
    ...rate.split(",").flatMap((name) => [name, `${name}_low`, `${name}_high`]),
  ];

  async function drawMatrix(id, cells, note, shade) {
    byId(id).nextElementSibling.textContent = note;
    byId(id).hidden = !cells;
    if (!cells) return;
    const size = new Set(cells.map(([i]) => i)).size;
    const points = cells.map(([i, j, entry]) => ({ i, j, entry, size, shade: shade(entry) }));
    await (await viewOf(id, points)).data("points", points).runAsync();
  }

  async function drawDetail() {
    const { about, codewords, distances, confusions, k } = codes[focus];
    byId("about").textContent = about;
    byId("codewords").textContent = codewords ?? `fcc sql "select codewords from codes where code_id = ${focus}"`;
    const greatest = Math.max(...(distances ?? []));
    const cells = distances?.map((entry, place) => [place >> k, place % 2 ** k, entry]);
    const note = cells ? "The distance between each two codewords." : "The view distance_matrix has its distances.";
    await drawMatrix("distances", cells, note, (entry) => entry / greatest);
    const wanted = form ? ticked("decoders").map((decoder) => confusions[`${form.channel.value} ${decoder}`]) : [];
    const found = [...wanted, ...Object.values(confusions)].find(Boolean);
    const none = "A confusion matrix needs Monte Carlo counts, and k up to 4 or up to 16 function values.";
    await drawMatrix("confusions", found?.cells, found?.note ?? none, (entry) => Math.max(0, 1 + Math.log10(entry) / 4));
  }

  async function draw() {
    if (form) await drawCurves();
    if (focus) await drawDetail();
  }

  async function follow(isFirst) {
    const state = new URLSearchParams(location.hash.slice(1));
    const hasState = location.hash.includes("=");
    if (state.has("channel") || isFirst) setForm(state.has("channel") ? state : new URLSearchParams(start));
    if (hasState) {
      focus = Object.hasOwn(codes, state.get("code")) && state.get("code")[0] !== "u" ? state.get("code") : "";
      if (form && focus && !state.has("channel")) {
        form.querySelectorAll(`[name=codes][value="${focus}"]`).forEach((box) => (box.checked = true));
        fitChoices(focus);
      }
      history.replaceState(null, "", fragment());
    } else {
      byId(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");
    }
    const last = form?.querySelector(focus ? `[value="${focus}"]` : "[name=codes]:checked");
    if (last) last.closest(".list").scrollTop = last.offsetTop - 30;
    if (hasState || isFirst) await draw();
    if (hasState) {
      byId(focus ? "detail" : "explorer").focus({ preventScroll: true });
      (focus && innerHeight < 1000 && form ? form.querySelector(".stage") : byId("explorer")).scrollIntoView();
    }
  }

  function save(name, type, text) {
    const href = URL.createObjectURL(new Blob([text], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
  }

  function cell(value) {
    if (typeof value !== "string") return value ?? "";
    return `"${(/^\s*[=+\-@]|^[\t\r]/.test(value) ? "'" : "") + value.replaceAll('"', '""')}"`;
  }

  addEventListener("hashchange", () => follow(false));
  if (form) {
    form.onsubmit = () => false;
    form.onchange = ({ target }) => {
      if (target.id === "find-codes") return;
      if (target.name === "codes" && target.checked) fitChoices((focus = target.value));
      if (target.name === "channel") fitChoices();
      history.replaceState(null, "", fragment());
      draw().then(() => form.dispatchEvent(new Event("drawn")));
    };
    byId("find-codes").oninput = ({ target }) => {
      for (const label of form.querySelectorAll(".list label")) {
        label.hidden = !`${label.parentNode.ariaLabel} ${label.textContent}`.toLowerCase().includes(target.value.toLowerCase());
      }
    };
    byId("clear-codes").onclick = () => {
      form.querySelectorAll("[name=codes]").forEach((box) => (box.checked = false));
      form.dispatchEvent(new Event("change"));
    };
    byId("save-svg").onclick = async () => save("rates.svg", "image/svg+xml", await shown.view.toSVG());
    byId("save-csv").onclick = () => {
      const { points, fields } = shown;
      const line = (row) => [codes[row.code].stored, codes[row.code].function, codes[row.code].k, ...fields.map((field) => row[field])];
      const lines = points.map((row) => line(row).map(cell).join(","));
      save("rates.csv", "text/csv", [["name", "function", "k", ...fields].join(","), ...lines, ""].join("\n"));
    };
    byId("show-source").onclick = ({ target }) => (target.ariaExpanded = !(byId("source").hidden = !byId("source").hidden));
  }
  await follow(true);
}
