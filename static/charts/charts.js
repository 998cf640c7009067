// <vega-chart> draws the Vega-Lite spec that it holds as JSON. Being a custom element, it is
// drawn whenever it enters the page, so htmx swaps need no wiring.

// `ast` interprets Vega's expressions where the default would eval them, which the CSP forbids.
const OPTIONS = { mode: "vega-lite", renderer: "svg", ast: true, actions: false, defaultStyle: false };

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

// Vega-Lite cannot fit a stack of charts to a width, so each is drawn by itself.
function panels(spec, width) {
  const fit = { config: spec.config, width, autosize: { type: "fit-x", contains: "padding" } };
  return (spec.vconcat ?? [spec]).map((panel) => ({ ...panel, ...fit }));
}

class VegaChart extends HTMLElement {
  #drawings = [];
  #width = 0;
  #queue = Promise.resolve();
  #observer = new ResizeObserver(() => {
    this.#queue = this.#queue.then(() => this.#draw());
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

  async #draw() {
    await loadLibrary(this.dataset.library);
    const width = this.clientWidth;
    if (!width || width === this.#width) return;
    this.#width = width;
    this.#clear();
    for (const panel of panels(JSON.parse(this.querySelector("script").textContent), width)) {
      const holder = this.appendChild(document.createElement("div"));
      holder.ariaHidden = "true";
      this.#drawings.push(await vegaEmbed(holder, panel, { ...OPTIONS, tooltip: showTooltip }));
    }
    this.dataset.drawn = "";
  }
}

addEventListener("keydown", (event) => event.key === "Escape" && tooltip.remove());
addEventListener("scroll", () => tooltip.remove(), { passive: true });
customElements.define("vega-chart", VegaChart);
