'use javascript';
// Base64 for URLs, which has its own alphabet and no padding. It uses no bitwise operators.
import { characterOf, codeOf } from './lib/ascii.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

const symbolOf = (group: number, weight: number): string =>
  ALPHABET[Math.floor(group / weight) % 64];

const byteAt = (text: string, position: number): number =>
  position < text.length ? codeOf(text[position]) : 0;

function encode(text: string): string {
  let encoded = '';
  for (let position = 0; position < text.length; position += 3) {
    const first = byteAt(text, position);
    const second = byteAt(text, position + 1);
    const third = byteAt(text, position + 2);
    const group = first * 65536 + second * 256 + third;
    encoded += symbolOf(group, 262144) + symbolOf(group, 4096);
    encoded += symbolOf(group, 64) + symbolOf(group, 1);
  }
  return encoded.slice(0, Math.floor((text.length * 4 + 2) / 3));
}

function decode(encoded: string): string {
  let text = '';
  let pending = 0;
  let weight = 1;
  for (let position = 0; position < encoded.length; position++) {
    pending = pending * 64 + Math.max(ALPHABET.indexOf(encoded[position]), 0);
    weight *= 64;
    if (weight >= 256) {
      weight = Math.floor(weight / 256);
      text += characterOf(Math.floor(pending / weight));
      pending %= weight;
    }
  }
  return text;
}

const message = encode(decodeURIComponent(QUERY_STRING.text ?? 'jslite'));
print(html`<p>${message} is ${decode(message)}</p>\n`);
