// Turns ?hex=… into base32, five digits at a time.
require('lib/radix.js');

function group(text, number) {
  piece = substr(text, number * 5, 5);
  piece = piece + substr('00000', 0, 5 - len(piece));
  return toRadix(fromRadix(piece, 'hex'), 'base32', 4);
}

function recode(text) {
  coded = '';
  for (let i = 0; i <= (text.length + 4) / 5 - 1; i++) coded += group(text, i);
  return coded;
}

input = QUERY_STRING['hex'] || '';
mode = QUERY_STRING['case'] || 'lower';
if (mode == 'upper') printv(upper(recode(input)));
if (mode == 'lower') printv(recode(input));
if (mode == 'length') printv(len(input));
