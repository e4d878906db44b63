// The method that a boolean, a regex and an error share.

function toText(value) {
  "inline";
  return `${value}`;
}

export { toText as toString };
