// Conveniences only: every form works without this file.

function send(zone) {
  if (!zone.querySelector("input[type=file]").files.length) return;
  zone.classList.add("sending");
  zone.closest("form").requestSubmit();
}

document.addEventListener("change", (event) => {
  const zone = event.target.closest(".drop[data-sends]");
  if (zone && event.target.type === "file") send(zone);
});

// The Back button restores a page as it was left, still sending.
addEventListener("pageshow", () => {
  for (const zone of document.querySelectorAll(".drop.sending")) {
    zone.classList.remove("sending");
    zone.closest("form").reset();
  }
});

for (const name of ["dragenter", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    event.target.closest?.(".drop")?.classList.toggle("over", name === "dragenter");
  });
}

document.addEventListener("htmx:xhr:progress", ({ target, detail }) => {
  const bar = target.querySelector(".drop.sending progress");
  if (bar && detail.lengthComputable) bar.value = detail.loaded / detail.total;
});

// A refused or lost request would otherwise leave the drop zone waiting without a word.
for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ target, detail }) => {
    const zone = target.querySelector(".drop.sending");
    if (!zone) return;
    zone.classList.remove("sending");
    zone.querySelector("input[type=file]").value = "";
    const why = detail.xhr.status ? `the server answered ${detail.xhr.status}` : "no connection";
    target.querySelector("[data-failure]").textContent = `The file was not taken (${why}). Reload the page and try again.`;
  });
}

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname !== "/login/") return;
  detail.shouldSwap = false;
  location.reload();
});

// A live region inside the part that is swapped would not be read out.
document.addEventListener("htmx:afterSettle", () => {
  const region = document.getElementById("announcer");
  const news = document.querySelector("[data-announce]")?.textContent ?? "";
  if (region.textContent !== news) region.textContent = news;
});

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-copy], [data-print]");
  if (!button) return;
  if ("print" in button.dataset) return window.print();
  const source = document.getElementById(button.dataset.copy);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    // There is no clipboard over plain HTTP.
    getSelection().selectAllChildren(source);
    button.textContent = "Press Ctrl+C";
  }
});
