// Evaluates the graph that burden/page/graph.py exports. No equation of the study is here.

// As in burden/quantity/evaluate.py. Where JavaScript and numpy differ, these follow numpy.
export const CELL_BY_CELL = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  power: (a, b) => (a === 1 ? 1 : a ** b),
  negative: (a) => -a,
  exp: Math.exp,
  log: Math.log,
  maximum: Math.max,
  minimum: Math.min,
  greater: (a, b) => (a > b ? 1 : 0),
  where: (condition, a, b) => (condition !== 0 ? a : b),
  otherwise: (assumed, derived) => (Number.isNaN(assumed) ? derived : assumed),
  choose: (option, ...branches) => branches[option],
};

/** The graph at one set of inputs. A node is worked out when its values are first asked for. */
export class Model {
  constructor(graph, known = [], offsets = []) {
    this.graph = graph;
    this.known = known;
    this.offsets = offsets;
  }

  /** A model with other values at some inputs, which shares all that they do not reach. */
  with(inputs) {
    const known = [...this.known];
    const stale = new Set();
    for (const [index, values] of inputs) {
      if (this.values(index).some((value, cell) => !Object.is(value, values[cell]))) {
        known[index] = Float64Array.from(values);
        stale.add(index);
      }
    }
    for (const [index, node] of this.graph.nodes.entries()) {
      if (operandsOf(node).some(([operand]) => stale.has(operand))) {
        known[index] = undefined;
        stale.add(index);
      }
    }
    return new Model(this.graph, known, this.offsets);
  }

  /** Operands are worked out first, in a loop, since a user's formulas may nest deeply. */
  values(index) {
    const pending = [index];
    while (!this.known[index]) {
      const last = pending.at(-1);
      const node = this.graph.nodes[last];
      const waiting = operandsOf(node).filter(([operand]) => !this.known[operand]);
      if (waiting.length) {
        pending.push(...waiting.map(([operand]) => operand));
      } else {
        this.known[pending.pop()] ??= this.evaluate(node);
      }
    }
    return this.known[index];
  }

  evaluate(node) {
    if ("values" in node) {
      return decoded(node.values);
    }
    const result = new Float64Array(node.size);
    const read = ([operand, view]) => [this.known[operand], this.view(view)];
    if (node.op) {
      fill(result, CELL_BY_CELL[node.op], node.operands.map(read));
    }
    for (const { into, factors } of node.terms ?? []) {
      addProduct(result, this.view(into), ...factors.map(read));
    }
    return result;
  }

  view(index) {
    this.offsets[index] ??= unrolled(this.graph.views[index]);
    return this.offsets[index];
  }
}

function operandsOf(node) {
  return node.operands ?? node.terms?.flatMap((term) => term.factors) ?? [];
}

function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

/** The offset of the cell that a view uses at each turn of its loop. */
function unrolled([start, ...levels]) {
  let offsets = Int32Array.of(start);
  for (const [length, step] of levels) {
    const steps = Array.isArray(step) ? step : Array.from({ length }, (_, i) => i * step);
    const outer = offsets;
    offsets = new Int32Array(outer.length * length);
    for (let i = 0; i < outer.length; i++) {
      for (let j = 0; j < length; j++) offsets[i * length + j] = outer[i] + steps[j];
    }
  }
  return offsets;
}

function fill(result, operation, operands) {
  if (operands.length === 2) {
    // Nearly all the work is of this form, which is several times faster without a list.
    const [[a, inA], [b, inB]] = operands;
    if (operation === CELL_BY_CELL.multiply) {
      // Most of it is this, which is faster again without a call for each cell.
      for (let i = 0; i < result.length; i++) result[i] = a[inA[i]] * b[inB[i]];
    } else {
      for (let i = 0; i < result.length; i++) result[i] = operation(a[inA[i]], b[inB[i]]);
    }
    return;
  }
  for (let i = 0; i < result.length; i++) {
    result[i] = operation(...operands.map(([values, cells]) => values[cells[i]]));
  }
}

function addProduct(result, into, [a, inA], [b, inB] = []) {
  for (let i = 0; i < into.length; i++) {
    result[into[i]] += b ? a[inA[i]] * b[inB[i]] : a[inA[i]];
  }
}
