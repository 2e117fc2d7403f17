// The box and slider of one assumption.

import { exact, inWords, rounded } from "./format.js";
import { figureAt } from "./study.js";

const COMMA = /[,，、،٫]/;
const COMMA_REFUSED =
  "A comma could mean thousands or decimals. Clear the box, and type as in 12500 or 12.5.";

export class Field {
  /** `base` is the study's own value: NaN if it is derived, and for a switch its option's index. */
  constructor(data, baseModel) {
    Object.assign(this, data);
    this.base = figureAt(baseModel, data.input);
    this.box = document.querySelector(`.field [name="${CSS.escape(data.key)}"]`);
    this.row = this.box.closest(".field");
    this.slider = this.row.querySelector("[type=range]");
    this.slider?.addEventListener("input", () => this.followSlider());
    this.hasComma = false;
    this.box.addEventListener("beforeinput", (event) => this.catchComma(event));
    this.box.addEventListener("input", (event) => this.forgetComma(event));
  }

  /** Browsers drop a typed comma or read it by their language, and never show it to a script. */
  catchComma(event) {
    this.wasEmpty = this.box.value === "";
    if (!COMMA.test(event.data ?? "") || this.box.readOnly) return;
    event.preventDefault();
    this.hasComma = true;
    const { value } = this.box;
    this.box.value = ""; // ends any selection, so that the next digit does not pass for a new start
    this.box.value = value;
    this.row.dispatchEvent(new Event("input"));
  }

  /** The comma spoils whatever follows it, until the box is cleared or written over. */
  forgetComma({ data, inputType }) {
    const isCleared = this.box.value === "" && inputType?.startsWith("delete");
    const isWrittenOver = this.box.value === data && !this.wasEmpty;
    if (isCleared || isWrittenOver || !inputType) this.hasComma = false;
  }

  get value() {
    return this.options.length ? this.box.selectedIndex : this.box.valueAsNumber;
  }

  get isChanged() {
    return !Object.is(this.value + 0, this.base + 0);
  }

  /** Why the value cannot be used, if it cannot. */
  get mistake() {
    if (this.hasComma) return COMMA_REFUSED;
    const { value, least, most } = this;
    const isLeftToDerive = this.derived && this.box.value === "" && !this.box.validity.badInput;
    if (this.options.length || isLeftToDerive || (least <= value && value <= most)) return "";
    const isPercentage = this.isShare && least <= value / 100 && value / 100 <= most;
    const advice = isPercentage ? ` For ${exact(value)}%, type ${exact(value / 100)}.` : "";
    return `Enter a number ${this.limits}.${advice}`;
  }

  get warning() {
    const [from, to] = this.unlikely.map((end) => end ?? Infinity);
    return this.isChanged && from < this.value && this.value < to
      ? "This is an unlikely value."
      : "";
  }

  /** A value as an assumptions file gives it. */
  written(value) {
    return this.options[value] ?? (Number.isNaN(value) ? "derived" : String(value));
  }

  /** A value as a reader would have it. */
  shown(value) {
    const isWord = this.options.length > 0 || Number.isNaN(value);
    return isWord ? this.written(value).replaceAll("_", " ") : exact(value);
  }

  /** A share as a percentage, and a large number in words, to catch a slip of the finger. */
  reading(inUse) {
    if (this.isShare) return `${(Number.isNaN(this.value) ? rounded : exact)(inUse * 100)}%`;
    return Math.abs(inUse) >= 1e6 ? inWords(inUse) : "";
  }

  reset() {
    this.hasComma = false;
    this.box.value = Number.isNaN(this.base) ? "" : this.written(this.base);
  }

  /** A slider gives round numbers, and the ends of its range exactly. */
  followSlider() {
    this.hasComma = false;
    const [low, high, step] = ["min", "max", "step"].map((name) => Number(this.slider[name]));
    const position = this.slider.valueAsNumber;
    const decimals = Math.ceil(-Math.log10(step));
    const nearest = Number(d3.round(position, decimals).toPrecision(12));
    this.box.value = [low, high].find((end) => Math.abs(position - end) < step / 2) ?? nearest;
  }

  show(model) {
    const { mistake } = this;
    let inUse = this.value;
    if (this.derived) {
      const derived = figureAt(model, this.derived);
      this.box.placeholder = rounded(derived);
      inUse = Number.isNaN(inUse) ? derived : inUse;
    }
    if (this.slider && !mistake) {
      this.slider.value = inUse;
    }
    this.row.classList.toggle("changed", this.isChanged);
    this.box.setAttribute("aria-invalid", mistake !== "");
    const reading = mistake ? "" : this.reading(inUse);
    const was = this.isChanged ? `The study has ${this.shown(this.base)}. ${this.warning}` : "";
    setText(this.row.querySelector(".unit"), [this.unit, reading].filter(Boolean).join(": "));
    setText(this.row.querySelector(".message"), mistake || was);
  }
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Shows only the fields that have every word typed. */
export function findFields(fields, text) {
  const words = text.toLowerCase().split(/\s+/);
  for (const field of fields) {
    const searched = `${field.label} ${field.key}`.toLowerCase();
    field.row.hidden = !words.every((word) => searched.includes(word));
  }
  for (const group of document.querySelectorAll(".fields details")) {
    group.hidden = !group.querySelector(".field:not([hidden])");
    group.open ||= text !== "";
  }
  const isEmpty = fields.every((field) => field.row.hidden);
  document.getElementById("none-found").textContent = isEmpty ? "No assumption matches." : "";
}
