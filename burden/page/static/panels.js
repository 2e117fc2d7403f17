// The live charts, each with its figures as a table.

import { showChart } from "../../book/html/static/charts.js";
import { inWords, rounded, unitFor } from "./format.js";
import { element, figureAt, scopeOf, showList, study, symbolOf } from "./study.js";

const MAX_BARS = 12;

// Each gives a panel's rows, and its columns: a name, and how to read a row's figure from a model.
const PANELS = {
  fractions: ({ measure, at }) => {
    const read = (model, { index }) => {
      const [part, whole] = [measure.amount, measure.observed].map((figure) =>
        figureAt(model, figure, { ...at, cause: index }),
      );
      return whole === 0 ? 0 : (100 * part) / whole;
    };
    return {
      kind: "bar",
      measure: { unit: "%", caveats: measure.caveats },
      title: measure.fractionTitle,
      along: "cause",
      heading: "Cause",
      rows: measure.observed ? study.causes.filter((cause) => cause.isSingle) : [],
      columns: [{ name: "Attributable fraction", read }],
    };
  },

  parts: (view) => split(view, study.parts, "what it is made of", "Part"),
  payers: (view) => split(view, study.payers, "who pays", "Payer"),

  "over-time": ({ measure, at }) => ({
    kind: "column",
    measure,
    title: `${measure.label} over time`,
    along: "year",
    heading: "Year",
    rows: study.years.map((year, index) => ({ name: String(year), index })),
    columns: [alongColumn(measure, at, "year")],
  }),

  "by-cause": ({ measure, at }) => ({
    kind: "bar",
    measure,
    title: `${measure.label} by cause`,
    along: "cause",
    heading: "Cause",
    rows: study.causes.filter((cause) => cause.isSingle),
    columns: [alongColumn(measure, at, "cause")],
  }),

  "by-place": ({ measure, at }) => {
    const total = study.places.find((place) => place.members);
    const { members } = study.places[at.place].members ? study.places[at.place] : total;
    return {
      kind: "bar",
      measure,
      title: `${measure.label} by place`,
      along: study.places[at.place].members ? "" : "place",
      chosen: at.place,
      heading: study.placeHeading,
      rows: members.map((index) => study.places[index]),
      columns: [alongColumn(measure, at, "place")],
    };
  },

  "by-age": ({ measure, at }) => ({
    kind: "column",
    measure,
    title: `${measure.label} by age${study.sexes.length > 1 ? " and sex" : ""}`,
    heading: "Age",
    rows: study.ages.map((name, index) => ({ name, index })),
    columns: study.sexes.map((name, sex) => ({
      name,
      read: (model, row) => figureAt(model, measure.byAgeAndSex, { ...at, sex, age: row.index }),
    })),
  }),
};

function split({ at }, { of, parts, caveats }, subject, heading) {
  const measure = study.measures[of];
  const read = (model, part) => figureAt(model, part.amount, at);
  const columns = [{ name: measure.label, read }];
  const title = `${measure.label}: ${subject}`;
  return { kind: "bar", measure, title, heading, rows: parts, columns, caveats };
}

function alongColumn(measure, at, dimension) {
  const read = (model, row) => figureAt(model, measure.amount, { ...at, [dimension]: row.index });
  return { name: measure.label, read };
}

export function showPanels(view) {
  const panels = Object.entries(PANELS).map(([id, describe]) => {
    const panel = describe(view);
    const section = document.getElementById(id);
    section.hidden = panel.rows.length < 2;
    return { section, panel };
  });
  // A chart's width is known only once all the panels are in place.
  const shown = panels.filter(({ section }) => !section.hidden);
  document.getElementById("charts").closest("section").hidden = !shown.length && !study.map;
  for (const { section, panel } of shown) {
    showPanel(section, panel, view);
  }
}

function showPanel(section, panel, view) {
  const rows = panel.rows.map((row) => ({
    ...row,
    isChosen: "index" in row && row.index === (panel.chosen ?? view.at[panel.along]),
    now: panel.columns.map(({ read }) => read(view.model, row)),
    base: view.isChanged ? panel.columns.map(({ read }) => read(view.base, row)) : [],
  }));
  const notes = [...(panel.caveats ?? panel.measure.caveats)];
  let drawn = rows;
  if (panel.kind === "bar") {
    rows.sort((first, second) => second.now[0] - first.now[0]);
    drawn = rows.filter((row, rank) => rank < MAX_BARS || row.isChosen);
  }
  if (drawn.length < rows.length) {
    const also = drawn.length > MAX_BARS ? `, and ${drawn.at(-1).name}` : "";
    notes.unshift(`The ${MAX_BARS} largest of ${rows.length}${also}. The table has them all.`);
  }
  const scope = scopeOf(view.at, panel.along);
  showCaption(section, panel.title, scope, notes);
  showChart(section.querySelector(".chart"), chartOf(panel, drawn, scope));
  fillTable(section.querySelector("table"), { ...panel, unit: panel.measure.unit }, rows);
}

export function showCaption(section, title, scope, notes) {
  section.querySelector("h3").textContent = title;
  section.querySelector(".scope").textContent = scope;
  showList(section.querySelector(".notes"), notes);
}

function chartOf(panel, rows, scope) {
  const { measure, columns } = panel;
  const unit = unitFor(rows.flatMap((row) => [...row.now, ...row.base]));
  const inUnit = (read) => rows.map((row) => read(row) / unit.size);
  const isAlone = columns.length === 1;
  const isChanged = rows[0].base.length > 0;
  const series = columns.map(({ name }, column) => ({
    name: isAlone && isChanged ? "With your changes" : name,
    values: inUnit((row) => row.now[column]),
  }));
  if (isAlone) {
    series[0].labels = rows.map((row) => barLabel(row, unit));
  }
  if (isAlone && isChanged) {
    series.push({ name: "The study’s own", look: "outline", values: inUnit((row) => row.base[0]) });
  }

  const sumOf = (row) => d3.sum(row.now);
  const largest = rows.reduce((most, row) => (sumOf(row) > sumOf(most) ? row : most));
  const amount = `${inWords(sumOf(largest), symbolOf(measure))} (${measure.unit})`;
  return {
    kind: panel.kind,
    title: panel.title,
    scope,
    isChanged,
    layout: isAlone ? "overlapping" : "clustered",
    description: `Bar chart. ${panel.title}. ${scope}. The largest is ${largest.name}: ${amount}.`,
    categories: rows.map((row) => row.name),
    series,
    highlight: rows.findIndex((row) => row.isChosen),
    categoryTitle: panel.heading,
    valueTitle: [measure.unit, unit.word].filter(Boolean).join(", "),
  };
}

function barLabel(row, unit) {
  const [now, base] = [...row.now, ...row.base].map((value) => rounded(value / unit.size));
  return base && base !== now ? `${now}\n(was ${base})` : now;
}

function figureCell(value) {
  const cell = element("td", rounded(value));
  cell.dataset.value = value;
  return cell;
}

export function fillTable(table, panel, rows) {
  const names = panel.columns.map(({ name }) => `${name} (${panel.unit})`);
  const baseNames = rows[0].base.map((_, column) => `${names[column]}, the study’s own`);
  table.replaceChildren();
  const headings = [panel.heading, ...names, ...baseNames];
  const headingRow = table.createTHead().insertRow();
  headingRow.append(...headings.map((text) => element("th", text, { scope: "col" })));
  const body = table.createTBody();
  for (const row of rows) {
    const cells = [...row.now, ...row.base].map(figureCell);
    body.insertRow().append(element("th", row.name, { scope: "row" }), ...cells);
  }
}
