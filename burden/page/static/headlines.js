// The headline figures. A view has the `model`, the `base` model, and the place, year and cause `at`.

import { changeInWords, inWords, percentage, spanInWords } from "./format.js";
import { figureAt, scopeOf, study, symbolOf } from "./study.js";

export function showHeadlines(view) {
  document.getElementById("selection").textContent = scopeOf(view.at);
  for (const output of document.querySelectorAll(".headline output")) {
    const measure = study.measures[output.name];
    const { value, text, change } = headlineOf(view, measure);
    output.dataset.value = value;
    output.textContent = text;
    const card = output.parentElement;
    card.querySelector(".ratios").textContent = ratiosOf(view, measure);
    card.querySelector(".change").textContent = view.isChanged ? change || "No change" : "";
    showInterval(output, view, measure);
  }
  const note = document.getElementById("own-intervals");
  if (note) {
    note.textContent = intervalNote(view);
    note.hidden = note.textContent === "";
  }
}

/** The draws were of all causes together, in each place and in their total. */
function intervalOf({ at }, measure) {
  return at.cause === 0 ? measure.intervals?.[at.place]?.[at.year] : undefined;
}

function showInterval(output, view, measure) {
  const ends = intervalOf(view, measure);
  const line = output.parentElement.querySelector(".interval");
  if (!ends) {
    delete output.dataset.low;
    delete output.dataset.high;
    line.textContent = "";
    return;
  }
  const [low, high] = ends;
  Object.assign(output.dataset, { low, high });
  const name = view.isChanged ? "The study’s own 95% interval" : "95% interval";
  const isFixed = high - low <= 1e-9 * Math.abs(high);
  const span = spanInWords(low, high, symbolOf(measure));
  line.textContent = isFixed ? "No range is given" : `${name}: ${span}`;
}

function intervalNote(view) {
  if (!intervalOf(view, view.measure)) {
    const those = view.at.cause === 0 ? "each place and for their total" : "all causes together";
    return `The intervals are the study’s own, for ${those}. There are none for this choice.`;
  }
  return view.isChanged ? "The intervals are the study’s own, and do not follow your changes." : "";
}

export function headlineOf({ model, base, at }, measure) {
  const value = figureAt(model, measure.amount, at);
  const symbol = symbolOf(measure);
  const change = changeInWords(value, figureAt(base, measure.amount, at), symbol);
  return { value, text: inWords(value, symbol), change };
}

/** Ratios to cases and GDP are for all causes together. One with no denominator is left out. */
function ratiosOf({ model, at }, measure) {
  const read = (figure) => (figure ? figureAt(model, figure, at) : NaN);
  const fraction = read(measure.amount) / read(measure.observed);
  const perCase = at.cause === 0 ? read(measure.perCase) : NaN;
  const shareOfGdp = at.cause === 0 ? read(measure.shareOfGdp) : NaN;
  const texts = [];
  if (Number.isFinite(fraction)) {
    const whole = inWords(read(measure.observed), symbolOf(measure));
    texts.push(`${percentage(fraction)} of ${whole} in all`);
  }
  if (Number.isFinite(perCase)) texts.push(`${inWords(perCase, study.symbol)} a case`);
  if (Number.isFinite(shareOfGdp)) texts.push(`${percentage(shareOfGdp)} of GDP`);
  return texts.join(", ");
}
