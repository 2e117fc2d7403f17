// Saving a chart as a picture for a slide. It takes along all that a reader needs to quote it.

import { LINE_HEIGHT, widest, wrapped, write } from "./text.js";

const PICTURE_WIDTH = 800;
const PICTURE_MARGIN = 24;
const SHARPNESS = 2.4; // 1,920 pixels across
const TITLE_SIZE = 1.5; // times that of other text
const NOTE_SIZE = 0.85;
// A picture has no style sheet, so each shape is given these as the page has them.
const STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "vector-effect",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
];

export function download(name, address) {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

/** `draw(parent, width)` draws the chart. `notes` are those that stand under it on the page. */
export async function savePicture(chart, draw, notes) {
  const stage = d3.select("body").append("div").attr("class", "chart off-screen");
  const { source, height } = pictureOf(stage, chart, draw, notes);
  stage.remove();
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}`;
  await image.decode();
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: PICTURE_WIDTH * SHARPNESS, height: height * SHARPNESS });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const name = chart.title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  download(`${name.slice(0, 12).join("-")}.png`, canvas.toDataURL("image/png"));
}

function pictureOf(stage, chart, draw, notes) {
  const width = PICTURE_WIDTH - 2 * PICTURE_MARGIN;
  draw(stage, width);
  const drawing = stage.node().querySelector(":scope > svg");
  const svg = stage.append("svg");
  svg.append("rect").attr({ width: "100%", height: "100%", fill: "#fff" });
  let y = PICTURE_MARGIN;
  const paragraph = (text, size = 1) => {
    const lines = wrapped(text, (0.94 * width) / size); // bold text is wider than it is measured
    const transform = `translate(${PICTURE_MARGIN},${y})scale(${size})`;
    y += lines.length * LINE_HEIGHT * size + 4;
    return write(svg, lines, 0, LINE_HEIGHT / 2).attr({ transform });
  };

  paragraph(chart.title, TITLE_SIZE).attr("font-weight", 600);
  if (chart.scope) paragraph(chart.scope);
  y = placeLegend(svg, stage.node().querySelectorAll(".legend li"), y + 4);
  const { width: across, height: down } = drawing.viewBox.baseVal;
  const height = (width * down) / across;
  d3.select(svg.node().appendChild(drawing)).attr({ x: PICTURE_MARGIN, y, width, height });
  y += height + 12;
  const changed = chart.isChanged ? ", with a reader’s changes to its assumptions" : "";
  for (const note of [...notes, `Source: ${document.title}${changed}.`]) {
    paragraph(note, NOTE_SIZE).attr("class", "quiet");
  }

  y = Math.ceil(y + PICTURE_MARGIN / 2);
  svg.attr({ width: PICTURE_WIDTH, height: y });
  for (const shape of svg.node().querySelectorAll("*")) {
    const style = getComputedStyle(shape);
    for (const name of STYLES) shape.style.setProperty(name, style.getPropertyValue(name));
  }
  drawing.style.overflow = drawing.matches(".map") ? "hidden" : "visible";
  return { source: new XMLSerializer().serializeToString(svg.node()), height: y };
}

/** Moves the legend's keys into the picture, in rows, and gives the height at which they end. */
function placeLegend(svg, items, top) {
  let [x, y] = [PICTURE_MARGIN, top];
  for (const item of items) {
    const key = item.querySelector("svg");
    const keyWidth = key ? Number(key.getAttribute("width")) + 6 : 0;
    const itemWidth = keyWidth + widest([item.textContent]) + 16;
    if (x > PICTURE_MARGIN && x + itemWidth > PICTURE_WIDTH) {
      [x, y] = [PICTURE_MARGIN, y + LINE_HEIGHT + 4];
    }
    if (key) d3.select(svg.node().appendChild(key)).attr({ x, y });
    write(svg, [item.textContent], x + keyWidth, y + 7);
    x += itemWidth;
  }
  return items.length ? y + LINE_HEIGHT + 8 : top;
}
