// Labels, keys and file names come from strangers, so they reach the page only as `textContent`.

import { fromBytes } from "../../ports/js/src/index.js";

/** @import { Filter } from "../../ports/js/src/index.js" */

const PROBES = 200_000;
const count = new Intl.NumberFormat("en").format;
const percent = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 2 })
  .format;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/**
 * @param {string} id
 * @param {string} text
 * @param {"good" | "bad" | "note" | ""} [tone]
 */
function say(id, text, tone = "") {
  element(id).textContent = text;
  element(id).className = tone;
}

/** @param {unknown} error */
const reason = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Answers whatever is typed in a field, starting with what is there.
 * @param {string} field
 * @param {string} output
 * @param {(text: string) => [text: string, tone?: "good" | "bad"]} answer
 */
function answerTyping(field, output, answer) {
  const update = () => {
    const text = input(field).value;
    try {
      if (text === "") say(output, "");
      else say(output, ...answer(text));
    } catch (error) {
      say(output, `That cannot be checked: ${reason(error)}.`, "bad");
    }
  };
  input(field).oninput = update;
  update();
}

async function loadPasswords() {
  const response = await fetch("passwords.filter");
  if (!response.ok) throw new Error(`passwords.filter gave status ${response.status}`);
  const common = fromBytes(await response.arrayBuffer());
  answerTyping("password", "verdict", (password) =>
    common.has(password)
      ? ["This is a common password. Choose another.", "bad"]
      : ["It is not on the list, though that alone does not make it strong.", "good"],
  );
  input("password").disabled = false;
  say(
    "list",
    `${count(common.capacity ?? 0)} passwords in ${count(common.byteLength)} bytes.`,
    "note",
  );
}

/**
 * The rate that a filter has today, which may be far from the one it was sized for.
 * @param {Filter} filter
 */
function measureRate(filter) {
  // A tuple of numbers is a key under every label, and nobody will have inserted these.
  const salt = crypto.getRandomValues(new Uint32Array(1))[0];
  let found = 0;
  for (let i = 0; i < PROBES; i++) if (filter.has([salt, i])) found++;
  return `${found > 0 ? percent(found / PROBES) : "none"} of ${count(PROBES)} random keys`;
}

/**
 * @param {string} name
 * @param {Filter} filter
 */
function showFilter(name, filter) {
  const facts = {
    File: name,
    Variant: filter.variant,
    Size: `${count(filter.byteLength)} bytes`,
    "Key label": filter.keyLabel ?? "none",
    Capacity: filter.capacity ? `${count(filter.capacity)} keys` : "not recorded",
    "Target rate": filter.fpRate ? percent(filter.fpRate) : "not recorded",
    "Measured rate": measureRate(filter),
  };
  element("facts").replaceChildren();
  for (const [term, value] of Object.entries(facts)) {
    element("facts").appendChild(document.createElement("dt")).textContent = term;
    element("facts").appendChild(document.createElement("dd")).textContent = value;
  }
  answerTyping("key", "answer", (key) => {
    if (!filter.has(key)) return [`“${key}” is certainly absent.`];
    const value = filter.variant === "static-map" ? `, with the value ${filter.get(key)}` : "";
    return [`“${key}” is probably present${value}.`];
  });
}

/** @type {File | undefined} */
let latestFile;

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  latestFile = file;
  let problem = "";
  try {
    const bytes = await file.arrayBuffer();
    if (file === latestFile) showFilter(file.name, fromBytes(bytes));
  } catch (error) {
    problem = `${file.name} cannot be opened: ${reason(error)}.`;
  }
  if (file !== latestFile) return;
  say("problem", problem, "bad");
  element("opened").hidden = problem !== "";
}

input("file").addEventListener("change", () => openFile(input("file").files?.[0]));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  input("file").files = event.dataTransfer.files;
  openFile(event.dataTransfer.files[0]);
});

loadPasswords().catch((error) => say("list", `The list did not load: ${reason(error)}.`, "bad"));
