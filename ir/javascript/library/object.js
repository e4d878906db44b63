// The methods of plain objects.

function hasKey(object, key) {
  "inline";
  return Object.hasOwn(object, key);
}

function toText(object) {
  "inline";
  return `${object}`;
}

export { hasKey as hasOwnProperty, toText as toString };
