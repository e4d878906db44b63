// Encodes the `text` parameter as hexadecimal, and decodes it again.
import { characterOf, codeOf } from './lib/ascii.js';

const DIGITS = '0123456789abcdef';

function digitOf(value) {
  return DIGITS[value];
}

function valueOfDigit(digit) {
  return index(DIGITS, digit.toLowerCase());
}

function encodeByte(byte) {
  const high = digitOf(byte / 16);
  const low = digitOf(byte % 16);
  return high + low;
}

function toHex(text) {
  let encoded = '';
  for (let position = 0; position < text.length; position++) {
    encoded += encodeByte(codeOf(text[position]));
  }
  return encoded;
}

function fromHex(encoded) {
  let text = '';
  for (let position = 0; position < encoded.length; position += 2) {
    const high = valueOfDigit(encoded[position]);
    const low = valueOfDigit(encoded[position + 1]);
    text += characterOf(high * 16 + low);
  }
  return text;
}

const hexadecimal = toHex(decodeURIComponent(QUERY_STRING.text ?? 'jslite'));
print(html`<p>${hexadecimal} is ${fromHex(hexadecimal)}</p>\n`);
