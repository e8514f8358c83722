// The explorer keeps three things in step: its form, the address's fragment, and the charts.
// fcc/report/sections/explorer.py writes the form and `data`. explorer-curves.js and
// explorer-detail.js draw.
const SHORT_WINDOW_PIXELS = 1000;
const LIST_MARGIN_PIXELS = 30;
const DEFAULT_CHOICES = { rate: "func_ber", prior: "uniform" };

// Quarto has classes and ids of its own, so all of ours have a prefix.
const byId = (id) => document.getElementById(`fcc-${id}`);
// Stored codes go by their code_id, and the baselines that use no code by "u-" and more.
const isUncoded = (code) => code.startsWith("u");

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns.code.map((_, index) => {
    const row = {};
    for (const name of names) row[name] = columns[name][index];
    return row;
  });
}

class Explorer {
  constructor(data) {
    this.data = data;
    this.codes = data.codes;
    this.rows = rowsOf(data.columns);
    this.form = byId("explorer").querySelector("form"); // A store with no rates has none.
    this.focus = ""; // the code whose codewords and matrices are shown
    this.shown = {}; // what the buttons save
    this.views = {};
  }

  // A chart is made at its first use, and then only gets new data or parameters.
  viewOf(id, points, parameters = {}) {
    const params = Object.entries(parameters).map(([name, value]) => ({ name, value }));
    this.views[id] ??= drawChart(byId(id), { ...this.data.specs[id], params, datasets: { points } });
    return this.views[id];
  }

  boxes(name) {
    return [...this.form.querySelectorAll(`[name=${name}]`)];
  }

  ticked(name) {
    return this.boxes(name)
      .filter((box) => box.checked)
      .map((box) => box.value);
  }

  // Whether a row belongs to what the menus have chosen.
  isChosen(row) {
    return row.channel === this.form.channel.value && row.prior === this.form.prior.value;
  }

  setForm(state) {
    for (const control of this.form?.querySelectorAll("[name]") ?? []) {
      const value = state.get(control.name) ?? DEFAULT_CHOICES[control.name] ?? "";
      if (control.type === "checkbox") {
        control.checked = value.split(",").includes(control.value);
      } else {
        const index = [...control.options].findIndex((option) => option.value === value);
        control.selectedIndex = Math.max(index, 0);
      }
    }
  }

  writeAddress() {
    const state = new FormData(this.form ?? undefined);
    if (this.focus) state.set("code", this.focus);
    const escaped = (key) => encodeURIComponent(state.getAll(key).join(",")).replaceAll("%2C", ",");
    const pairs = [...new Set(state.keys())].map((key) => `${key}=${escaped(key)}`);
    history.replaceState(null, "", `#${pairs.join("&")}`);
  }

  // Move to a channel, a prior and a decoder that have rates: of the code, or with `menu` left as it is.
  fitChoices(code, menu) {
    const candidates = this.rows.filter((row) => (code ? row.code === code : !isUncoded(row.code)));
    const fitting = candidates.filter((row) => !menu || row[menu] === this.form[menu].value);
    if (fitting.length && !fitting.some((row) => this.isChosen(row))) {
      const nearest = fitting.find((row) => row.channel === this.form.channel.value) ?? fitting[0];
      this.form.channel.value = nearest.channel;
      this.form.prior.value = nearest.prior;
    }
    const stored = new Set(candidates.filter((row) => this.isChosen(row)).map((row) => row.decoder));
    if (stored.size && !this.ticked("decoders").some((decoder) => stored.has(decoder))) {
      this.boxes("decoders").find((box) => stored.has(box.value)).checked = true;
    }
  }

  async draw() {
    if (this.form) await drawCurves(this);
    if (this.focus) await drawDetail(this);
  }

  // The fragment is a whole view, a single code, or a plain anchor.
  async followAddress(isFirst) {
    const fragment = location.hash.slice(1);
    const state = new URLSearchParams(fragment);
    const isAnchor = !fragment.includes("=");
    const isWholeView = state.has("channel");
    if (isWholeView) this.setForm(state);
    else if (isFirst) this.setForm(new URLSearchParams(this.data.start));

    if (isAnchor) document.getElementById(fragment)?.closest("details")?.setAttribute("open", "");
    else this.focusOn(state.get("code"), !isWholeView);
    this.scrollListOfCodes();
    if (isFirst || !isAnchor) await this.draw();
    if (!isAnchor) this.scrollIntoView();
  }

  focusOn(code, addsItsCurve) {
    this.focus = Object.hasOwn(this.codes, code) && !isUncoded(code) ? code : "";
    if (this.form && this.focus && addsItsCurve) {
      for (const box of this.boxes("codes")) box.checked ||= box.value === code;
      this.fitChoices(code);
    }
    this.writeAddress();
  }

  scrollListOfCodes() {
    const isWanted = (box) => (this.focus ? box.value === this.focus : box.checked);
    const box = this.form && this.boxes("codes").find(isWanted);
    if (box) box.closest(".fcc-list").scrollTop = box.offsetTop - LIST_MARGIN_PIXELS;
  }

  scrollIntoView() {
    byId(this.focus ? "detail" : "explorer").focus({ preventScroll: true });
    const needsRoomForDetail = this.focus && this.form && innerHeight < SHORT_WINDOW_PIXELS;
    const top = needsRoomForDetail ? this.form.querySelector(".fcc-stage") : byId("explorer");
    top.scrollIntoView();
  }

  async onChange(control) {
    if (control === byId("find-codes")) return;
    if (control.name === "codes" && control.checked) {
      this.focus = control.value;
      this.fitChoices(control.value);
    }
    if (["channel", "prior"].includes(control.name)) this.fitChoices(null, control.name);
    this.writeAddress();
    await this.draw();
    this.form.dispatchEvent(new Event("drawn"));
  }

  filterListOfCodes(text) {
    for (const label of this.form.querySelectorAll(".fcc-list label")) {
      const studyAndName = `${label.parentNode.ariaLabel} ${label.textContent}`;
      label.hidden = !studyAndName.toLowerCase().includes(text.toLowerCase());
    }
  }

  wireControls() {
    this.form.onsubmit = () => false;
    this.form.onchange = ({ target }) => this.onChange(target);
    byId("find-codes").oninput = ({ target }) => this.filterListOfCodes(target.value);
    byId("clear-codes").onclick = () => {
      for (const box of this.boxes("codes")) box.checked = false;
      this.form.dispatchEvent(new Event("change"));
    };
    byId("save-svg").onclick = () => saveSvg(this);
    byId("save-csv").onclick = () => saveCsv(this);
    byId("show-source").onclick = ({ target }) => {
      const source = byId("source");
      source.hidden = !source.hidden;
      target.ariaExpanded = !source.hidden;
    };
  }
}

async function startExplorer(data) {
  const explorer = new Explorer(data);
  addEventListener("hashchange", () => explorer.followAddress(false));
  if (explorer.form) explorer.wireControls();
  await explorer.followAddress(true);
}
