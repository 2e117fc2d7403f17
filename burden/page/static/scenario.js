// Saving the changes as an assumptions file.

import { download } from "../../book/html/static/picture.js";
import { study } from "./study.js";

export function saveScenario(changedFields) {
  const tree = new Map();
  // A scale is given again beside the entries that it multiplies, to show that it is meant.
  for (const { scaleKept } of changedFields) {
    if (scaleKept?.path) setIn(tree, scaleKept.path, scaleKept.value);
  }
  for (const field of changedFields) {
    const value = field.written(field.value);
    const withPrices = `{value: ${value}, prices: ${field.prices}}`;
    setIn(tree, field.path, field.prices ? withPrices : value);
  }
  const text = `${study.scenario.start}\n\n${yamlOf(tree, "")}`;
  const address = `data:application/yaml;charset=utf-8,${encodeURIComponent(text)}`;
  download(study.scenario.file_name, address);
  // A page is not told whether its download was blocked, as a sandbox's is.
  document.getElementById("scenario").value = text;
  const unsaved = document.getElementById("unsaved");
  unsaved.hidden = false;
  unsaved.open = window.origin === "null" && location.protocol !== "file:";
}

function setIn(tree, path, value) {
  let branch = tree;
  for (const name of path.slice(0, -1)) {
    branch = branch.get(name) ?? branch.set(name, new Map()).get(name);
  }
  branch.set(path.at(-1), value);
}

function yamlOf(tree, indent) {
  let text = "";
  for (const [name, value] of tree) {
    const rest = value instanceof Map ? `\n${yamlOf(value, `${indent}  `)}` : ` ${value}\n`;
    text += `${indent}${name}:${rest}`;
  }
  return text;
}
