// Adds a line in place. Without this file the same button asks the server for more lines.

const lines = document.getElementById("lines");

function addLine() {
  const index = lines.children.length;
  const blank = document.getElementById("blank-line").innerHTML;
  lines.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", index).replaceAll("__number__", index + 1));
  document.querySelector("[name=line-TOTAL_FORMS]").value = index + 1;
  return lines.lastElementChild;
}

document.getElementById("more-lines").addEventListener("click", (event) => {
  event.preventDefault();
  addLine().querySelector("input").focus();
});

// There is always a blank line to go on in.
lines.addEventListener("input", ({ target }) => {
  if (lines.lastElementChild.contains(target)) addLine();
});

// Mailing can take seconds, and a second press would be answered with "exists already".
const send = document.querySelector(".setting-up .primary");
send.form.addEventListener("submit", (event) => {
  if (send.disabled) event.preventDefault();
  send.disabled = true;
});
for (const name of ["pageshow", "input"]) window.addEventListener(name, () => (send.disabled = false));
