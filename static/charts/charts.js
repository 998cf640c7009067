// <vega-chart> draws the Vega-Lite panels that it holds as JSON. Being a custom element, it is
// drawn whenever it enters the page, so htmx swaps need no wiring.

// `ast` interprets Vega's expressions where the default would eval them, which the CSP forbids.
const OPTIONS = { mode: "vega-lite", renderer: "svg", ast: true, actions: false, defaultStyle: false };
const GAP = 18;

let library;
const tooltip = Object.assign(document.createElement("dl"), { className: "chart-tooltip" });

function loadLibrary(src) {
  library ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return library;
}

function showTooltip(handler, event, item, fields) {
  if (!fields) return tooltip.remove();
  const cell = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const cells = Object.entries(fields).flatMap(([title, value]) => [cell("dt", title), cell("dd", value)]);
  tooltip.replaceChildren(...cells);
  document.body.append(tooltip);
  const left = Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 8);
  const above = event.clientY - tooltip.offsetHeight - 12;
  tooltip.style.left = `${Math.max(left, 0)}px`;
  tooltip.style.top = `${above < 0 ? event.clientY + 16 : above}px`;
}

// How many panels stand side by side, and how wide each is. experiments/charts/files.py does so for files.
function grid({ least, most, tile }, count, width) {
  const fitting = tile ? Math.max(Math.floor((width + GAP) / (tile + GAP)), 1) : 1;
  const columns = Math.ceil(count / Math.ceil(count / fitting));
  return { columns, each: Math.min(Math.max(Math.floor((width + GAP) / columns) - GAP, least), most) };
}

class VegaChart extends HTMLElement {
  #drawings = [];
  #width = 0;
  #queue = Promise.resolve();
  #observer = new ResizeObserver(() => {
    this.#queue = this.#queue.then(() => this.#draw()).catch((error) => this.#fail(error));
  });

  connectedCallback() {
    this.#observer.observe(this);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
    this.#clear();
    this.#width = 0;
    tooltip.remove();
  }

  #clear() {
    for (const drawing of this.#drawings.splice(0)) drawing.finalize();
    for (const panel of this.querySelectorAll(":scope > div")) panel.remove();
  }

  #fail(error) {
    this.#clear();
    this.dataset.failed = "";
    console.error(error);
  }

  async #draw() {
    await loadLibrary(this.dataset.library);
    const width = this.clientWidth;
    if (!width || width === this.#width) return;
    this.#width = width;
    this.#clear();
    const { panels, key, room, config } = JSON.parse(this.querySelector("script").textContent);
    const { columns, each } = grid(room, panels.length, width);
    const shared = { config, params: [{ name: "room", value: width }] };
    this.style.gridTemplateColumns = `repeat(${columns}, ${each}px)`;
    // What scrolls sideways must do so by keyboard too.
    if (each > width) this.tabIndex = 0;
    else this.removeAttribute("tabindex");
    if (key) await this.#add({ ...key, ...shared, width: 1 }, "key");
    // Vega-Lite cannot fit several panels to a width, so each is drawn by itself.
    for (const panel of panels) {
      await this.#add({ ...panel, ...shared, width: each, autosize: { type: "fit-x", contains: "padding" } });
    }
    this.dataset.drawn = "";
  }

  async #add(spec, className = "") {
    const holder = this.appendChild(Object.assign(document.createElement("div"), { className, ariaHidden: "true" }));
    this.#drawings.push(await vegaEmbed(holder, spec, { ...OPTIONS, tooltip: showTooltip }));
  }
}

addEventListener("keydown", (event) => event.key === "Escape" && tooltip.remove());
addEventListener("scroll", () => tooltip.remove(), { passive: true });
customElements.define("vega-chart", VegaChart);
