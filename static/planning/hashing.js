// Fills in a model's SHA-256. Browsers offer the hash only over HTTPS and on localhost.

const part = document.getElementById("hashing");
const [chooser, status] = [part.querySelector("input"), part.querySelector("[role=status]")];
const field = document.querySelector("[name=sha256]");
part.hidden = !crypto.subtle;

async function sha256(file) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

chooser.addEventListener("change", async () => {
  const [file] = chooser.files;
  field.value = "";
  if (!file) return;
  status.textContent = "Reading the file.";
  const hash = await sha256(file).catch(() => "");
  if (file !== chooser.files[0]) return;
  field.value = hash;
  status.textContent = hash ? "Its SHA-256 is filled in. The file is not sent." : "The browser could not read it. Work the hash out by hand.";
});
