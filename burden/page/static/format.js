// Figures as people read them.

const SIZES = [
  [1e9, "billion"],
  [1e6, "million"],
];
const SMALLEST_SHARE = 0.0005;
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const MANY_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 });

/** Whole numbers from 100 up, and otherwise three significant digits. */
export function rounded(value) {
  if (!Number.isFinite(value)) return "no figure";
  return (Math.abs(value) >= 100 ? WHOLE : THREE_DIGITS).format(value + 0);
}

/** A number as it was typed, without the noise of binary fractions. */
export function exact(value) {
  return MANY_DIGITS.format(value);
}

/** The size and word of the unit that suits the largest of some values. */
export function unitFor(values) {
  const largest = d3.max(values, Math.abs);
  const [size, word] = SIZES.find(([least]) => largest >= least) ?? [1, ""];
  return { size, word };
}

/** As in "$2,953 billion". A symbol that ends in a letter stands apart. */
export function inWords(value, symbol = "") {
  const { size, word } = unitFor([value]);
  const prefix = /\p{L}$/u.test(symbol) ? `${symbol} ` : symbol;
  const amount = Math.abs(value) / size;
  const digits = amount >= 1e4 && !word ? THREE_DIGITS.format(amount) : rounded(amount);
  return `${value < 0 ? "−" : ""}${prefix}${digits} ${word}`.trim();
}

/** As in "1.56 to 2.35 million". Money repeats the word, lest "$194" be read as it stands. */
export function spanInWords(low, high, symbol) {
  const { word } = unitFor([high]);
  const start = inWords(low, symbol);
  const isShared = word && !symbol && start.endsWith(word);
  return `${isShared ? start.slice(0, -word.length - 1) : start} to ${inWords(high, symbol)}`;
}

export function percentage(share) {
  return `${rounded(share * 100)}%`;
}

/** As in "+$12 billion (+0.4%)". It is empty if the two differ only by rounding. */
export function changeInWords(value, base, symbol) {
  const change = value - base;
  if (Math.abs(change) <= 1e-12 * Math.abs(base)) return "";
  const sign = change < 0 ? "−" : "+";
  const amount = sign + inWords(Math.abs(change), symbol);
  const share = Math.abs(change / base);
  if (base === 0) return amount;
  if (share < SMALLEST_SHARE) return `${amount} (under 0.1%)`;
  return `${amount} (${sign}${(share * 100).toFixed(1)}%)`;
}
