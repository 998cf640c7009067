// Answering the three questions by clicking on columns. Each click only sets a column's own list of roles,
// so the form says the same without this file.
(() => {
  const ROLES_OF = { subject: ["subject"], shown: ["shown", "pvs", "src", "hrc"], vote: ["vote"] };
  const NAMED = 4;
  let lastClicked = null;

  const columnsOf = (form) => [...form.querySelectorAll("[data-column]")];
  const numberOf = (column) => Number(column.dataset.column);
  const listOf = (column) => column.parentElement.querySelector("select");
  const answers = (column, question) => ROLES_OF[question].includes(listOf(column).value);
  const nameOf = ({ dataset }) => (dataset.heading ? `“${dataset.heading}”` : `column ${dataset.letter}`);

  function runOf(form) {
    const ends = [form.elements.votes_from, form.elements.votes_to].map(({ value }) => value.trim().toUpperCase());
    if (!ends.every((letters) => /^[A-Z]+$/.test(letters))) return null;
    const numbers = ends.map((letters) => [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0));
    return { first: Math.min(...numbers), last: Math.max(...numbers) };
  }

  function paint(heading, role) {
    // The first heading spans two cells of each row.
    const cells = [...heading.closest("table").tBodies[0].rows].map((row) => row.cells[heading.cellIndex + 1]);
    for (const cell of [heading, ...cells.filter(Boolean)]) {
      cell.className = [`is-${role}`, ...[...cell.classList].filter((name) => !name.startsWith("is-"))].join(" ");
    }
  }

  function show(form) {
    const columns = columnsOf(form);
    const run = runOf(form);
    for (const column of columns) {
      const title = listOf(column).selectedOptions[0].text;
      paint(column.parentElement, listOf(column).value);
      column.querySelector("strong").textContent = title;
      column.setAttribute("aria-label", `${column.dataset.letter} ${title}: ${nameOf(column)}`);
      column.setAttribute("aria-pressed", answers(column, form.elements.question.value));
    }
    for (const gap of form.querySelector(".sheet").querySelectorAll("[data-before]")) {
      const next = Number(gap.dataset.before);
      paint(gap, run && run.first < next && next - 1 <= run.last ? "vote" : "unseen");
    }
    for (const answer of form.querySelectorAll("[data-answer]")) {
      const names = columns.filter((column) => answers(column, answer.dataset.answer)).map(nameOf);
      answer.textContent = (names.length > NAMED ? `${names[0]} … ${names.at(-1)}` : names.join(", ")) || answer.dataset.none;
    }
  }

  function changed(form) {
    if (columnsOf(form).length) show(form);
    htmx.trigger(form.querySelector("#trial"), "picked");
  }

  function markRun(form) {
    const run = runOf(form);
    form.elements.run_marked.value = run ? "True" : "";
    for (const column of run ? columnsOf(form) : []) {
      if (run.first <= numberOf(column) && numberOf(column) <= run.last) listOf(column).value = "vote";
      else if (answers(column, "vote")) listOf(column).value = "ignore";
    }
  }

  function pick(form, column, extend) {
    const question = form.elements.question.value;
    const columns = columnsOf(form);
    if (extend && question !== "subject" && columns.includes(lastClicked)) {
      const [from, to] = [lastClicked, column].map((end) => columns.indexOf(end)).sort((a, b) => a - b);
      for (const one of columns.slice(from, to + 1)) listOf(one).value = question;
      // Only the run's two fields can speak for the columns that the sheet leaves out.
      if (question === "vote" && numberOf(columns[to]) - numberOf(columns[from]) > to - from) {
        form.elements.votes_from.value = columns[from].dataset.letter;
        form.elements.votes_to.value = columns[to].dataset.letter;
        form.elements.run_marked.value = "True";
      }
    } else {
      const role = answers(column, question) ? "ignore" : question;
      if (role === "subject") for (const one of columns) if (answers(one, role)) listOf(one).value = "ignore";
      listOf(column).value = role;
    }
    lastClicked = column;
    changed(form);
  }

  function clear(form) {
    for (const column of columnsOf(form)) {
      if (Object.keys(ROLES_OF).some((question) => answers(column, question))) listOf(column).value = "ignore";
    }
    form.elements.votes_from.value = form.elements.votes_to.value = "";
    form.elements.question.value = "subject";
    changed(form);
  }

  document.addEventListener("click", ({ target, shiftKey }) => {
    const form = target.closest("form.reading");
    if (!form || target.closest("select")) return;
    if (target.closest("[data-clear]")) return clear(form);
    const cell = target.closest("td, th");
    const heading = cell?.closest("thead") ? cell : cell?.closest("table").tHead.rows[0].cells[cell.cellIndex - 1];
    const column = heading?.querySelector("[data-column]");
    if (column) pick(form, column, shiftKey);
  });

  document.addEventListener("change", ({ target }) => {
    const form = target.closest("form.reading");
    if (!form || ["check_only", ""].includes(target.name)) return;
    if (target.name === "question") return show(form);
    if (target.name.startsWith("votes_")) markRun(form);
    changed(form);
  });

  // The columns are one stop of the Tab key, and the arrow keys move among them.
  function makeTheStop(columns, stop) {
    for (const column of columns) column.tabIndex = column === stop ? 0 : -1;
  }

  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.closest("form.reading")) return;
    if (key === "Enter" && target.matches("input")) {
      // Enter would send a reading whose counts the lab has not yet seen.
      event.preventDefault();
      return target.dispatchEvent(new Event("change", { bubbles: true }));
    }
    if (!target.matches("[data-column]")) return;
    const columns = columnsOf(target.form);
    const at = columns.indexOf(target);
    const next = columns[{ ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: columns.length - 1 }[key]];
    if (!next && key !== "Enter" && key !== " ") return;
    event.preventDefault();
    if (!next) return pick(target.form, target, event.shiftKey);
    makeTheStop(columns, next);
    next.focus();
  });

  for (const name of ["htmx:responseError", "htmx:sendError"]) {
    document.addEventListener(name, ({ target }) => {
      if (target.id === "trial") target.textContent = "The counts could not be updated just now. You can still read it this way.";
    });
  }

  function start() {
    const form = document.querySelector("form.reading:has([data-column]):not([data-started])");
    if (!form) return;
    form.dataset.started = "";
    makeTheStop(columnsOf(form), columnsOf(form)[0]);
    show(form);
  }

  document.addEventListener("htmx:afterSettle", start);
  window.addEventListener("pageshow", start);
})();
