// The study as burden/page/write.py exports it, and the reader's view of it.

export const study = JSON.parse(document.getElementById("study").textContent);

/** One cell of a figure. `at` has an index for each dimension. */
export function figureAt(model, { node, strides }, at = {}) {
  let offset = 0;
  for (const [dimension, stride] of Object.entries(strides)) {
    offset += at[dimension] * stride;
  }
  return model.values(node)[offset];
}

export function symbolOf(measure) {
  return measure.isMoney ? study.symbol : "";
}

/** As in "World, 2010, all causes", without the dimension that a chart runs along. */
export function scopeOf(at, along) {
  const names = { place: study.places[at.place].name, year: study.years[at.year] };
  if (study.causes.length > 1) {
    names.cause = at.cause === 0 ? study.allCauses : study.causes[at.cause].name;
  }
  delete names[along];
  return [...Object.values(names), study.scope].filter(Boolean).join(", ");
}

/** Fills a list, and hides it while it is empty. */
export function showList(list, texts) {
  list.replaceChildren(...texts.map((text) => element("li", text)));
  list.hidden = texts.length === 0;
}

export function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}
