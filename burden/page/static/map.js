// The world map, and its table. burden/page/world_map.py exports the outlines.

import { showChart } from "../../book/html/static/charts.js";
import { rounded } from "./format.js";
import { fillTable, showCaption } from "./panels.js";
import { figureAt, scopeOf, study } from "./study.js";

// One hue from light to dark, so that the order survives grey print and colour blindness.
const SHADES = ["#d3e5f5", "#96c0e3", "#5694c9", "#2a63a3", "#102f5c"];
const ZERO = { shade: "#fff", name: "0" };
const NO_FIGURE = { shade: "#ddd9d2", name: "No figure" };
const MAP_MARGIN = 12;
const TALLEST_MAP = 0.6; // of its width
const BORDERS =
  "The borders and names on this map imply no opinion on the legal status of any country or " +
  "territory, or on its frontiers. Outlines: Natural Earth. A dot is a small country.";

export function showMap(view) {
  const section = document.getElementById("map");
  if (!section) return;
  const { measure, at } = view;
  const basis = document.getElementById("map-basis");
  const hasChoice = measure.isMoney && study.map.gdp !== null;
  basis.parentElement.hidden = !hasChoice;
  const rate = rateOf(measure, hasChoice && basis.value === "gdp");
  const rows = study.places
    .filter((place) => !place.members)
    .map((place) => {
      const here = { ...at, place: place.index };
      const read = (model) =>
        (rate.times * figureAt(model, measure.amount, here)) / figureAt(model, rate.per, here);
      const own = read(view.base);
      return { ...place, own, now: [read(view.model)], base: view.isChanged ? [own] : [] };
    });

  for (const { index, name } of study.map.countries) rows[index].name = name;

  const title = `${measure.label} ${rate.name}`;
  const unmapped = rows.length - study.map.countries.length;
  const lacking = unmapped ? [`The map lacks ${unmapped} of the study’s places.`] : [];
  const scope = scopeOf(at, "place");
  showCaption(section, title, scope, [...measure.caveats, ...lacking, BORDERS]);
  const ranked = rows.toSorted((first, second) => rankOf(second) - rankOf(first));
  showChart(section.querySelector(".chart"), {
    draw: drawMap,
    title,
    scope,
    isChanged: view.isChanged,
    description: `Map. ${title}. ${scope}. The highest is ${ranked[0].name}. The table has them all.`,
    unit: rate.unit,
    rows,
    chosen: study.places[at.place].members ? -1 : at.place,
  });
  const columns = [{ name: title }];
  const table = { heading: study.placeHeading, unit: rate.unit, columns };
  fillTable(section.querySelector("table"), table, ranked);
}

function rateOf(measure, isShareOfGdp) {
  const { gdp, population, people } = study.map;
  if (isShareOfGdp) return { name: "as a share of GDP", unit: "%", per: gdp, times: 100 };
  const per = population;
  if (measure.isMoney) {
    return { name: `for each head${people && ` (${people})`}`, unit: measure.unit, per, times: 1 };
  }
  return { name: `for each 100,000 ${people || "people"}`, unit: "per 100,000", per, times: 1e5 };
}

function rankOf({ now: [value] }) {
  return Number.isFinite(value) ? value : -Number.MAX_VALUE;
}

/** About as many countries in each, by the study's own figures, so that an edit shows. */
function classesOf(rows) {
  const values = rows.map((row) => row.own).filter((value) => value && Number.isFinite(value));
  const quantiles = values.length
    ? d3.scale.quantile().domain(values).range(SHADES).quantiles()
    : [];
  const breaks = [...new Set(quantiles.map((value) => Number(value.toPrecision(2))))];
  return [-Infinity, ...breaks].map((from, index) => {
    const to = breaks[index];
    let name = `${rounded(from)} to ${rounded(to)}`;
    if (to === undefined) name = index ? `${rounded(from)} or more` : "Not 0";
    else if (index === 0) name = `Under ${rounded(to)}`;
    const darkness = breaks.length ? index / breaks.length : 1;
    return { from, name, shade: SHADES[Math.round(darkness * (SHADES.length - 1))] };
  });
}

function drawMap(parent, { rows, unit, description, chosen }, width) {
  const classes = classesOf(rows);
  const figureOf = ({ index }) => rows[index].now[0];
  const classOf = (country) => {
    const value = figureOf(country);
    if (!Number.isFinite(value)) return NO_FIGURE;
    return value === 0 ? ZERO : classes.findLast(({ from }) => value >= from);
  };
  const { countries, otherLand } = study.map;
  const hasZero = countries.some((country) => figureOf(country) === 0);
  drawMapKey(parent, unit, [...(hasZero ? [ZERO] : []), ...classes, NO_FIGURE]);

  const svg = parent.append("svg").attr({ role: "img", "aria-label": description, class: "map" });
  svg.append("path").attr({ d: otherLand, fill: NO_FIGURE.shade });
  const group = svg.append("g");
  for (const country of countries) {
    const value = figureOf(country);
    const text = Number.isFinite(value) ? `${rounded(value)} (${unit})` : "no figure";
    group
      .append("path")
      .attr({ d: country.path, fill: classOf(country).shade })
      .attr({ "data-place": country.place, "data-value": value })
      .append("title")
      .text(`${rows[country.index].name}: ${text}`);
  }
  const outlined = countries.find(({ index }) => index === chosen);
  if (outlined) svg.append("path").attr({ d: outlined.path, class: "chosen" });

  // It shows the part of the world that the study's countries are in.
  const box = group.node().getBBox();
  const high = box.height + 2 * MAP_MARGIN;
  const wide = Math.max(box.width + 2 * MAP_MARGIN, high / TALLEST_MAP);
  const viewBox = [box.x + (box.width - wide) / 2, box.y - MAP_MARGIN, wide, high];
  svg.attr({ viewBox: viewBox.join(" "), height: (width * high) / wide });
}

function drawMapKey(parent, unit, classes) {
  const list = parent.append("ul").attr("class", "legend");
  list.append("li").append("span").text(`${unit}:`);
  for (const { name, shade } of classes) {
    const item = list.append("li");
    const key = item.append("svg").attr({ width: 14, height: 14, "aria-hidden": true });
    key.append("rect").attr({ x: 1, y: 1, width: 12, height: 12, fill: shade, stroke: "#4d5967" });
    item.append("span").text(name);
  }
}
