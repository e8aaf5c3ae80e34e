// Labels, keys and file names come from strangers, so they reach the page only as `textContent`.

import { fromBytes } from "../../ports/js/src/index.js";

/** @import { Filter } from "../../ports/js/src/index.js" */

const count = new Intl.NumberFormat("en").format;
const PERCENT = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 2 });
/** @param {number} rate */
const percent = (rate) =>
  rate > 0 && rate < 1e-9 ? `under ${PERCENT.format(1e-9)}` : PERCENT.format(rate);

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

/**
 * The spelling of `text` that the filter may have, if any. The command drops the white space that
 * ends a line, and a phone's keyboard adds a space to a word.
 * @param {Filter} filter
 * @param {string} text
 */
function findSpelling(filter, text) {
  return [text, text.trimEnd(), text.trim()].find((key) => key !== "" && filter.has(key));
}

/**
 * Only a static filter knows exactly how many it has.
 * @param {Filter} filter
 * @param {number} estimatedLen
 */
function describeCount(filter, estimatedLen) {
  const isExact = filter.variant.startsWith("static") || estimatedLen === 0;
  return (isExact ? "" : "About ") + count(Math.round(estimatedLen));
}

async function loadPasswords() {
  // Without this, a browser may keep an old list for days without asking the server.
  const response = await fetch("passwords.filter", { cache: "no-cache" });
  if (!response.ok) throw new Error(`passwords.filter gave status ${response.status}`);
  const common = fromBytes(await response.arrayBuffer());
  const { estimatedLen, currentFpRate } = common.stats();
  if (estimatedLen === 0) throw new Error("it is empty, so every password would pass");

  answerTyping("password", "verdict", (password) =>
    findSpelling(common, password) === undefined
      ? ["It is not on the list, though that alone does not make it strong.", "good"]
      : ["This is a common password. Choose another.", "bad"],
  );
  input("password").disabled = false;
  const noun = Math.round(estimatedLen) === 1 ? "password" : "passwords";
  const size = `${describeCount(common, estimatedLen)} ${noun} in ${count(common.byteLength)} bytes.`;
  say("list", `${size} Of other passwords, ${percent(currentFpRate)} are called common.`, "note");
}

/**
 * @param {string} name
 * @param {Filter} filter
 */
function showFilter(name, filter) {
  const { estimatedLen, currentFpRate, meetsTarget } = filter.stats();
  const facts = {
    File: name,
    Variant: filter.variant,
    Size: `${count(filter.byteLength)} bytes`,
    "Key label": filter.keyLabel ?? "none",
    Keys: describeCount(filter, estimatedLen),
    "Target rate": filter.fpRate ? percent(filter.fpRate) : "not recorded",
    "Present rate": percent(currentFpRate) + (meetsTarget ? "" : ", which is over the target"),
  };
  element("facts").replaceChildren();
  for (const [term, value] of Object.entries(facts)) {
    element("facts").appendChild(document.createElement("dt")).textContent = term;
    element("facts").appendChild(document.createElement("dd")).textContent = value;
  }
  answerTyping("key", "answer", (text) => {
    const key = findSpelling(filter, text);
    if (key === undefined) return [`“${text}” is certainly absent.`];
    const value = filter.variant === "static-map" ? `, with the value ${filter.get(key)}` : "";
    return [`“${key}” is probably present${value}.`];
  });
}

const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** @type {File | undefined} */
let latestFile;

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  latestFile = file;
  say("status", `Opening ${file.name}…`, "note");
  element("opened").hidden = true;
  let problem = "";
  try {
    // Checking a large filter holds the page still, so the message must be drawn first.
    const [bytes] = await Promise.all([file.arrayBuffer(), afterPaint()]);
    if (file === latestFile) showFilter(file.name, fromBytes(bytes));
  } catch (error) {
    problem = `${file.name} cannot be opened: ${reason(error)}.`;
  }
  if (file !== latestFile) return;
  say("status", "");
  say("problem", problem, "bad");
  element("opened").hidden = problem !== "";
}

input("file").addEventListener("change", () => {
  openFile(input("file").files?.[0]);
  // Otherwise choosing the same file again is no change, though its contents may be new.
  input("file").value = "";
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  openFile(event.dataTransfer.files[0]);
});

loadPasswords().catch((error) => say("list", `The list cannot be used: ${reason(error)}.`, "bad"));
