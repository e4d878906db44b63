// Numbers as text in any radix, in the style of programs written for js2esi.

function digitsFor(kind) {
  if (kind == 'hex') set = '0123456789abcdef';
  else if (kind == 'base32') set = 'abcdefghijklmnopqrstuvwxyz234567';
  else set = '0123456789';
  return set;
}

function power(base, exponent) {
  if (exponent <= 0) return 1;
  result = power(base, exponent - 1);
  result = result * base;
  return result;
}

function toRadix(value, kind, width) {
  digits = digitsFor(kind);
  text = '';
  for (let place = 0; place <= width - 1; place++) {
    text = substr(digits, value % len(digits), 1) + text;
    value = value / len(digits);
  }
  return text;
}

function digitValue(digit, kind) {
  digit = lower(digit);
  return index(digitsFor(kind), digit);
}

function fromRadix(text, kind) {
  text = strip(text);
  radix = len(digitsFor(kind));
  total = 0;
  for (let at = 0; at <= len(text) - 1; at++) {
    total += digitValue(substr(text, at, 1), kind) * power(radix, len(text) - at - 1);
  }
  return total;
}
