// Integers.

function min(a, b) {
  if (a < b) return a;
  return b;
}

function max(a, b) {
  if (a > b) return a;
  return b;
}

function abs(a) {
  if (a < 0) return 0 - a;
  return a;
}

function shiftUnsigned(a, n) {
  n = n & 31;
  if (n == 0) return a;
  return (a >> n) & (2147483647 >> (n - 1));
}

// An index that may count from the end, brought into 0..size.
function position(at, size) {
  if (at < 0) at += size;
  if (at < 0) return 0;
  else if (at > size) return size;
  return at;
}

function clamp(at, size) {
  if (at < 0) return 0;
  else if (at > size) return size;
  return at;
}

function readInteger(text = '', radix = 0) {
  text = lower(strip(str(text)));
  let sign = 1;
  if (text[0] has '-') sign = -1;
  if (text[0] has '-' || text[0] has '+') text = substr(text, 1);
  if ((radix == 0 || radix == 16) && substr(text, 0, 2) has '0x') {
    radix = 16;
    text = substr(text, 2);
  } else if (radix == 0) radix = 10;
  let result = 0;
  if (len(text) > 0 && radix > 1 && radix < 37)
    for (const at of [0..len(text) - 1]) {
      const digit = index('0123456789abcdefghijklmnopqrstuvwxyz', text[at]);
      if (digit < 0 || digit >= radix) break;
      // Engines differ on overflow, so the result stops at the end of the range.
      if (result > (2147483647 - digit) / radix) return sign < 0 ? -2147483648 : 2147483647;
      result = result * radix + digit;
    }
  return sign * result;
}

// `int` gives 0 or 12 for '12px'. Either way, a digit that is added to such text changes nothing.
function toInteger(x = '') {
  if (int(strip(x) + 1) == int(strip(x) + 2)) return 0;
  return int(x);
}
