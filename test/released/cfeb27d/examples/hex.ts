'use javascript';
// Encodes the `text` parameter as hexadecimal, and decodes it again.
import { characterOf, codeOf } from './lib/ascii.js';

const DIGITS = '0123456789abcdef';

const encodeByte = (byte: number): string => DIGITS[Math.floor(byte / 16)] + DIGITS[byte % 16];

const valueOfDigit = (digit: string): number => DIGITS.indexOf(digit.toLowerCase());

function toHex(text: string): string {
  let encoded = '';
  for (let position = 0; position < text.length; position++) {
    encoded += encodeByte(codeOf(text[position]));
  }
  return encoded;
}

function fromHex(encoded: string): string {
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
