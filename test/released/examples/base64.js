// Base64 for URLs, which has its own alphabet and no padding. It uses no bitwise operators.
import { characterOf, codeOf } from './lib/ascii.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

function symbolOf(value) {
  return ALPHABET[value % 64];
}

function valueOfSymbol(symbol) {
  return index(ALPHABET, symbol);
}

function byteAt(text, position) {
  if (position >= text.length) {
    return 0;
  }
  return codeOf(text[position]);
}

function encodeGroup(group) {
  const front = symbolOf(group / 262144) + symbolOf(group / 4096);
  const back = symbolOf(group / 64) + symbolOf(group);
  return front + back;
}

function encode(text) {
  let encoded = '';
  for (let position = 0; position < text.length; position += 3) {
    const first = byteAt(text, position);
    const second = byteAt(text, position + 1);
    const third = byteAt(text, position + 2);
    encoded += encodeGroup(first * 65536 + second * 256 + third);
  }
  return substr(encoded, 0, (text.length * 4 + 2) / 3);
}

function decode(encoded) {
  let text = '';
  let pending = 0;
  let weight = 1;
  for (let position = 0; position < encoded.length; position++) {
    pending = pending * 64 + valueOfSymbol(encoded[position]);
    weight *= 64;
    if (weight >= 256) {
      weight /= 256;
      text += characterOf(pending / weight);
      pending %= weight;
    }
  }
  return text;
}

const message = encode(decodeURIComponent(QUERY_STRING.text ?? 'jslite'));
print(html`<p>${message} is ${decode(message)}</p>\n`);
