// Draws a chart, as burden/book/html/tables.py describes it, in SVG at the width of its element.

import { horizontalFrame, verticalFrame } from "./frames.js";
import { savePicture } from "./picture.js";
import { LINE_HEIGHT, widest, write } from "./text.js";

// The workbooks' palette. Lines also differ in dash and marker, so no meaning is in colour alone.
const COLOURS = ["#1f3a5f", "#e05a14", "#1d8f86", "#801650", "#3d3d3d", "#8c6bc4"];
const DASHES = ["none", "8 4", "2 4", "10 4 2 4", "14 5", "4 3"];
const MARKERS = ["circle", "square", "diamond", "triangle-up", "cross", "triangle-down"];

// What a sheet's notes say that means nothing beside a picture.
const OF_THE_SHEET = /^(Units: as given in each row\.|Source: calculated from.*|\[[xz]\] means.*)/;
const PRINT_SCALE = 0.78; // a chart is drawn wider and shrunk, so that its text suits paper

const printing = matchMedia("print");
const shownCharts = new Map();
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (shownCharts.get(target).width !== target.clientWidth) {
      requestAnimationFrame(() => showChart(target, shownCharts.get(target).chart));
    }
  }
});

// Nothing is observed during printing, which has widths of its own.
printing.addEventListener("change", () => {
  for (const [element, { chart }] of shownCharts) showChart(element, chart);
});

/** Draws it now, and again whenever the element's width changes. It may bring its own `draw`. */
export function showChart(element, chart) {
  if (!shownCharts.has(element)) addSaveButton(element);
  const width = element.clientWidth;
  shownCharts.set(element, { chart, width });
  resizes.observe(element);
  element.replaceChildren();
  if (width > 0) {
    drawerOf(chart)(d3.select(element), printing.matches ? width / PRINT_SCALE : width);
  }
}

function drawerOf(chart) {
  return (parent, width) => (chart.draw ?? drawChart)(parent, chart, width);
}

function addSaveButton(element) {
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className: "save-picture on-screen" });
  button.textContent = "Save as picture";
  button.addEventListener("click", () => {
    const { chart } = shownCharts.get(element);
    const notes = element.closest("section, details")?.querySelectorAll(".notes li") ?? [];
    const texts = [...notes].map((note) => note.textContent.replace(OF_THE_SHEET, "").trim());
    savePicture(chart, drawerOf(chart), texts.filter(Boolean));
  });
  element.after(button);
}

function drawChart(parent, chart, width) {
  const allSeries = placedSeries(chart);
  const visible = allSeries.filter((series) => series.look !== "gap");
  if (visible.length > 1) {
    drawLegend(parent, visible);
  }
  const svg = parent.append("svg").attr({ role: "img", "aria-label": chart.description });
  const lanes = 1 + d3.max(allSeries, (series) => series.lane);
  // Named estimates read best down the side, where every name has room.
  const isForestPlot = chart.kind === "line" && visible.every(({ look }) => look === "markers");
  const frameOf = chart.kind === "bar" || isForestPlot ? horizontalFrame : verticalFrame;
  const frame = frameOf(svg, chart, width, extentOf(allSeries), lanes);
  svg.attr("viewBox", `0 0 ${width} ${frame.height}`);

  const outlines = visible.filter(({ look }) => look === "outline");
  for (const series of visible) {
    const group = painted(svg, series).classed("series", true);
    const breadth = frame.thickness / lanes;
    const shift = series.isBar ? (series.lane + 0.5) * breadth - frame.thickness / 2 : 0;
    const at = (mark, value, aside = 0) =>
      frame.point(frame.centre(mark.index) + shift + aside, frame.scale(value));
    if (series.isBar) {
      drawBars(group, chart, series, at, breadth);
    } else {
      const [least, most] = frame.scale.domain();
      const marks = series.marks.filter(({ end }) => least <= end && end <= most);
      drawPoints(group, { ...series, marks }, at);
    }
    drawErrors(group, series, at);
    drawLabels(svg, series, frame, at, outlines);
  }
}

/** Each series with its paint, its lane within a category, and where its marks start and end. */
function placedSeries(chart) {
  const hasBars = chart.kind === "bar" || chart.kind === "column";
  const rises = chart.categories.map(() => 0);
  const falls = chart.categories.map(() => 0);
  let styles = 0;
  let lanes = 0;
  return chart.series.map((series) => {
    const isBar = hasBars && series.look !== "markers" && series.look !== "line";
    const marks = [];
    for (const [index, value] of series.values.entries()) {
      if (value === null || chart.categories[index] === null) continue;
      const stack = value < 0 ? falls : rises;
      const start = isBar && chart.layout === "stacked" ? stack[index] : 0;
      stack[index] = start + value;
      marks.push({ index, start, end: start + value });
    }
    const style = (series.colour ?? styles) % COLOURS.length;
    if (series.look !== "gap") styles += 1;
    const lane = isBar && chart.layout === "clustered" ? lanes++ : 0;
    return { ...series, isBar, marks, style, paint: COLOURS[style], lane };
  });
}

function extentOf(allSeries) {
  const values = [0];
  for (const series of allSeries) {
    for (const { index, end } of series.marks) {
      values.push(end - (series.below?.[index] ?? 0), end + (series.above?.[index] ?? 0));
    }
  }
  return d3.extent(values);
}

function painted(parent, { look, paint }) {
  const outline = { fill: "none", stroke: paint, class: "outline" };
  return parent.append("g").attr(look === "outline" ? outline : { fill: paint });
}

function drawLegend(parent, allSeries) {
  const list = parent.append("ul").attr("class", "legend");
  for (const series of allSeries) {
    const item = list.append("li");
    const key = item.append("svg").attr({ width: 28, height: 14, "aria-hidden": true });
    const group = painted(key, series);
    if (series.isBar) {
      group.append("rect").attr({ x: 14, y: 1, width: 12, height: 12 });
    } else {
      const ends = series.look === "markers" ? [20] : [0, 28];
      const marks = ends.map((end) => ({ end }));
      drawPoints(group, { ...series, marks }, (_, x) => [x, 7]);
    }
    item.append("span").text(series.name);
  }
}

function drawBars(group, chart, series, at, breadth) {
  for (const mark of series.marks) {
    const [x1, y1] = at(mark, mark.start, -breadth / 2);
    const [x2, y2] = at(mark, mark.end, breadth / 2);
    const isMuted = chart.highlight >= 0 && chart.highlight !== mark.index;
    group
      .append("rect")
      .attr({ x: Math.min(x1, x2), width: Math.abs(x2 - x1) })
      .attr({ y: Math.min(y1, y2), height: Math.abs(y2 - y1) })
      .classed("muted", isMuted && series.look !== "outline");
  }
}

function drawPoints(group, series, at) {
  const points = series.marks.map((mark) => at(mark, mark.end));
  if (series.look !== "markers") {
    group
      .append("path")
      .attr({ d: d3.svg.line()(points), class: "line", stroke: series.paint })
      .attr("stroke-dasharray", DASHES[series.style]);
  } else {
    const symbol = d3.svg.symbol().type(MARKERS[series.style]).size(70);
    for (const point of points) {
      group.append("path").attr({ d: symbol(), class: "marker", transform: `translate(${point})` });
    }
  }
}

function drawErrors(group, series, at) {
  for (const mark of series.below ? series.marks : []) {
    const ends = [mark.end - series.below[mark.index], mark.end + series.above[mark.index]];
    const caps = ends.map((end) => `M${at(mark, end, -4)}L${at(mark, end, 4)}`);
    const stem = `M${at(mark, ends[0])}L${at(mark, ends[1])}`;
    group.append("path").attr({ d: stem + caps.join(""), class: "error" });
  }
}

/** Each label stands beyond its own mark and any outline of it. A new line in one may be used. */
function drawLabels(svg, series, frame, at, outlines) {
  const labels = (series.labels ?? []).map((label) => label.split("\n"));
  if (series.isBar && !frame.isHorizontal && widest(labels.flat()) > frame.band) return;
  for (const mark of series.marks.filter(({ index }) => series.labels?.[index])) {
    const lines = labels[mark.index];
    const others = outlines.map((outline) => outline.values[mark.index]);
    const [x, y] = at(mark, Math.max(mark.end, ...(series.isBar ? [mark.start, ...others] : [])));
    if (frame.isHorizontal) {
      write(svg, [lines.join(" ")], x + 8, y).attr("class", "halo");
    } else {
      const half = widest(lines) / 2;
      const middle = Math.max(half, Math.min(x, frame.width - half));
      write(svg, lines, middle, y + 4 - lines.length * LINE_HEIGHT, "middle").attr("class", "halo");
    }
  }
}
