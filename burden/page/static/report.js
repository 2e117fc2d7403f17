// Joins the reader's choices and changes to the figures.

import "../../book/html/static/book.js";
import { Field, findFields } from "./fields.js";
import { headlineOf, showHeadlines } from "./headlines.js";
import { showMap } from "./map.js";
import { Model } from "./model.js";
import { showPanels } from "./panels.js";
import { saveScenario } from "./scenario.js";
import { figureAt, scopeOf, showList, study } from "./study.js";

const byId = (id) => document.getElementById(id);

let base = new Model(study.graph);
let model = base; // always at values that are within every limit
let beforeTyping = base; // the model when the reader last entered a box
let mistakes = []; // why the boxes' values are not those of `model`
const fields = study.fields.map((data) => new Field(data, base));

function currentView() {
  const [place, year, cause] = ["place", "year", "cause"].map((id) => Number(byId(id).value));
  const measure = study.measures[byId("measure").value];
  return { model, base, measure, at: { place, year, cause }, isChanged: changes().length > 0 };
}

/** Those that `model` has, in words. */
function changes() {
  return fields.flatMap((field) => {
    const value = figureAt(model, field.input);
    if (Object.is(value + 0, field.base + 0)) return [];
    return `${field.label}: from ${field.shown(field.base)} to ${field.shown(value)}`;
  });
}

/** The messages of the limits that a model breaks. No limit allows infinity or NaN. */
function brokenLimits(candidate, refuses) {
  const messages = new Set();
  for (const limit of study.limits.filter((each) => each.refuses === refuses)) {
    const least = limit.least ?? -Number.MAX_VALUE;
    const most = limit.most ?? Number.MAX_VALUE;
    if (!candidate.values(limit.quantity.node).every((value) => least <= value && value <= most)) {
      messages.add(limit.message);
    }
  }
  return [...messages];
}

function readFields() {
  const faulty = fields.filter((field) => field.mistake);
  mistakes = faulty.map((field) => `${field.label}: ${field.mistake}`);
  // What was typed before a comma is only part of a number.
  if (faulty.some((field) => field.hasComma)) model = beforeTyping;
  if (mistakes.length) return;
  const candidate = model.with(fields.map((field) => [field.input.node, [field.value]]));
  mistakes = brokenLimits(candidate, true);
  if (mistakes.length) return;
  model = candidate;
}

function show() {
  const view = currentView();
  for (const part of document.querySelectorAll(".when-changed")) part.hidden = !view.isChanged;
  byId("unsaved").hidden = true;
  for (const field of fields) field.show(model);
  showList(byId("changes"), changes());
  const unused = mistakes.map((text) => `Your last change is not in these figures. ${text}`);
  showList(byId("warnings"), [...unused, ...brokenLimits(model, false)]);
  showHeadlines(view);
  showStatus(view);
  showPanels(view);
  showMap(view);
}

function showStatus(view) {
  const { text, change } = headlineOf(view, view.measure);
  const more = view.isChanged ? `Change: ${change || "none"}` : scopeOf(view.at);
  const status = `${view.measure.label}: ${text}\n${more}`;
  byId("status").textContent = mistakes.length ? `Not updated. ${mistakes[0]}` : status;
  byId("status").classList.toggle("mistake", mistakes.length > 0);
}

function edit() {
  readFields();
  show();
}

function choose() {
  const weights = [[study.chosenCauses.node, study.causes[byId("cause").value].weights]];
  base = base.with(weights);
  model = changes().length ? model.with(weights) : base;
  beforeTyping = model;
  show();
}

function reset() {
  for (const field of fields) field.reset();
  model = base;
  beforeTyping = base;
  edit();
}

function save() {
  if (mistakes.length) {
    byId("status").textContent = `Not saved. ${mistakes[0]}`;
  } else if (changes().length) {
    saveScenario(fields.filter((field) => field.isChanged));
    byId("status").textContent = study.scenario.instruction;
  } else {
    byId("status").textContent = "Nothing to save yet. Change an assumption first.";
  }
}

function toggleTables({ target }) {
  const areOpen = target.classList.toggle("are-open");
  target.textContent = `${areOpen ? "Close" : "Open"} all tables`;
  for (const table of document.querySelectorAll(".sheets > details")) table.open = areOpen;
}

function settle() {
  beforeTyping = model;
}

for (const field of fields) {
  field.row.addEventListener("input", edit);
  field.row.addEventListener("focusin", settle);
}
byId("map-basis")?.addEventListener("change", show);
for (const id of ["year", "place", "cause", "measure"]) byId(id).addEventListener("change", choose);
byId("find").addEventListener("input", ({ target }) => findFields(fields, target.value));
byId("reset").addEventListener("click", reset);
byId("save").addEventListener("click", save);
byId("open-tables").addEventListener("click", toggleTables);

document.body.classList.add("has-script");
for (const part of document.querySelectorAll(".needs-script")) part.hidden = false;
// Where the fields have no column of their own, they would push the tables far down the page.
if (getComputedStyle(document.querySelector(".assumptions")).position !== "sticky") {
  for (const group of document.querySelectorAll(".fields details ~ details")) group.open = false;
}
show();
