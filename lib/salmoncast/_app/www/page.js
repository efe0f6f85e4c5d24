// Keeps the user's choices, and sends them to Shiny as one input. Each change starts a new turn:
// the results are emptied at once, and only those of the latest turn are let in.
"use strict";

const PAUSE_MS = 450; // for typing or dragging to stop
const KEPT_FOR_THE_SAME_FILE = ["low", "high", "missed", "false", "title", "all"].concat(
  ["risk", "outcome", "caught", "quantile", "total"],
);
const isSeasonFile = ({ name }) => /\.toml$/i.test(name);
const byId = (id) => document.getElementById(id);
const connected = new Promise((done) => $(document).one("shiny:sessioninitialized", done));

document.documentElement.lang = "en"; // Shiny writes this tag itself
delete document.documentElement.dataset.shinyBusySpinners; // the status line says it in words
delete document.documentElement.dataset.shinyBusyPulse;

let chosen = new Map();
let source = null; // the upload or example that the server has
let fileName = null;
let batch = []; // the files chosen last
let turn = 0;
let loading = 0; // the turn at which the latest file was chosen
let timer = null;

function say(words) {
  byId("status").textContent = words;
  byId("results").setAttribute("aria-busy", String(Boolean(words)));
}

function emptyResults() {
  // Holding the height keeps the page from jumping under a slider.
  byId("results").style.minHeight = `${byId("results").offsetHeight}px`;
  for (const panel of document.querySelectorAll(".result")) panel.replaceChildren();
}

function newTurn(words) {
  clearTimeout(timer);
  emptyResults();
  byId("refusal").hidden = true;
  say(words);
  return ++turn;
}

function send() {
  if (source) Shiny.setInputValue("form", { ...Object.fromEntries(chosen), ...source, turn: `${turn}` });
}

function restore() {
  for (const field of document.querySelectorAll("#work [name]")) {
    const value = chosen.get(field.name);
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (field.type === "radio") field.checked = field.value === value;
    else if (value !== undefined && field.value !== value) field.value = value;
    if (field.selectedIndex === -1) field.selectedIndex = 0;
    if (field.type === "range") nameStep(field);
  }
}

function nameStep(slider) {
  const step = JSON.parse(slider.dataset.steps)[slider.value];
  slider.setAttribute("aria-valuetext", step);
  slider.closest("label").querySelector("b").textContent = step;
}

function begin(name, words) {
  const same = ([field]) => name === fileName && KEPT_FOR_THE_SAME_FILE.includes(field.split("|")[0]);
  chosen = new Map([...chosen].filter(same));
  [source, fileName] = [null, name];
  byId("work").hidden = false;
  byId("work").dataset.state = "loading";
  byId("assumed").replaceChildren();
  byId("examples").open = byId("menus").open = false;
  // Menus that the server leaves in place go back to their defaults.
  for (const menu of document.querySelectorAll("#work select")) menu.selectedIndex = 0;
  for (const field of document.querySelectorAll("#work input")) field.value = field.defaultValue;
  restore();
  loading = newTurn(words);
  byId("results").style.minHeight = "";
  return loading;
}

function refuse(words) {
  say("");
  Object.assign(byId("refusal"), { textContent: words, hidden: false });
}

// A season file comes with its tables, or they follow it once the page has asked for them.
function withSeason(files) {
  if (files.some(isSeasonFile)) return files;
  const missing = JSON.parse(document.querySelector("[data-missing]")?.dataset.missing ?? "[]");
  if (!files.some(({ name }) => missing.includes(name))) return files;
  return [...batch.filter((held) => files.every(({ name }) => name !== held.name)), ...files];
}

async function upload(given) {
  const files = (batch = withSeason([...given]));
  const season = files.find(isSeasonFile);
  const { name } = season ?? files[0];
  const number = begin(name, `Reading ${name}`);
  if (files.length > 1 && !season) {
    return refuse("Choose one table, or choose a season file (.toml) together with its tables.");
  }
  const most = byId("file").dataset.mostMegabytes;
  const large = files.find(({ size }) => size > most * 2 ** 20);
  if (large) return refuse(`${large.name}: is over the limit of ${most} MB; keep only what you need`);
  await connected;
  for (const file of files) {
    const fault = await post(file, `${number}?${season ? "season&" : ""}`);
    if (number !== loading) return;
    if (fault) return refuse(fault);
  }
  source = { [season ? "season" : "upload"]: `${number}` };
  send();
}

async function post(file, place) {
  const tab = Shiny.shinyapp.config.sessionId;
  const address = `upload/${tab}/${place}name=${encodeURIComponent(file.name)}`;
  try {
    const reply = await fetch(address, { method: "POST", body: file });
    return reply.ok ? "" : await reply.text();
  } catch {
    return `${file.name}: could not be read; if it is open elsewhere, save it and choose it again`;
  }
}

// Without this, choosing the same file again after correcting it would do nothing.
byId("file").addEventListener("click", (event) => (event.target.value = ""));
byId("file").addEventListener("change", ({ target }) => target.files[0] && upload(target.files));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  byId("file").files = event.dataTransfer.files;
  upload(event.dataTransfer.files);
});

for (const button of document.querySelectorAll("[data-example]")) {
  button.addEventListener("click", async () => {
    const { example } = button.dataset;
    const number = begin(`example ${example}`, "Loading the example");
    byId("file").value = "";
    byId("examples").querySelector("summary").focus();
    await connected;
    if (number !== loading) return;
    source = { example };
    send();
  });
}

byId("work").addEventListener("input", ({ target: field }) => {
  if (!field.name) return;
  chosen.set(field.name, field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value);
  if (field.type === "range") nameStep(field);
  if (!source) return;
  newTurn("Forecasting");
  timer = setTimeout(send, ["text", "range"].includes(field.type) ? PAUSE_MS : 0);
});

let focused = null;
$(document).on("shiny:value", (event) => {
  const [, answers] = /^<div data-turn="(\d+)"/.exec(event.value?.html ?? "") ?? [];
  if (answers && Number(answers) !== turn) return event.preventDefault();
  if (event.target.contains(document.activeElement)) focused = document.activeElement.name;
});

// A panel has been drawn.
const drawn = new MutationObserver(() => {
  for (const result of document.querySelectorAll(".result > [data-turn]")) {
    if (Number(result.dataset.turn) !== turn) result.remove();
  }
  restore();
  const again = [...document.querySelectorAll("#work [name]")].find(
    ({ name, type, checked }) => name === focused && (type !== "radio" || checked),
  );
  if (again && document.activeElement === document.body) {
    again.focus();
    focused = null;
  }
  const answer = byId("answer").firstElementChild;
  if (!answer) return;
  const { state, percent, menus } = answer.dataset;
  if (menus && byId("status").textContent) byId("menus").open = true;
  Object.assign(byId("work").dataset, { state, percent });
  say("");
  if (!byId("record").querySelector("progress")) byId("results").style.minHeight = "";
});
for (const panel of document.querySelectorAll(".shiny-html-output")) {
  drawn.observe(panel, { childList: true });
}

$(document).on("shiny:disconnected", () => {
  source = null;
  newTurn("");
  byId("stopped").hidden = false;
  byId("start").hidden = byId("work").hidden = true;
});
