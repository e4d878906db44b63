/**
 * What ESI's built-ins lack, written in JS lite. Each is emitted once, and only if it is used.
 * They test strings with `len` and `has`, because comparing with `''` is unknown for Akamai,
 * and they guard every range, because a backward one may not be empty.
 */
export const HELPER_SOURCES = {
  min: "(a, b) { if (a < b) return a; return b; }",
  max: "(a, b) { if (a > b) return a; return b; }",
  abs: "(a) { if (a < 0) return 0 - a; return a; }",
  shiftUnsigned: "(a, n) { n = n & 31; if (n == 0) return a; return (a >> n) & (2147483647 >> (n - 1)); }",

  /** An index that may count from the end, brought into 0..size. */
  position: `(at, size) {
    if (at < 0) at += size;
    if (at < 0) return 0; else if (at > size) return size;
    return at;
  }`,
  clamp: "(at, size) { if (at < 0) return 0; else if (at > size) return size; return at; }",

  /** ESI has no `typeof`. Doubling a list adds a separator to its text, and doubling a string does not. */
  isText: "(x) { if (len(x) == 0) return (x ?? 1) == 1; return len(str(x + x)) == 2 * len(x); }",
  /** A loop over a list meets what its indexes hold. A loop over a dictionary meets pairs where they hold nothing. */
  isDictionary: `(x) {
    let at = 0;
    for (const each of x) {
      if ((x[at] ?? '~') == '~') { if (len(each) == 2) return 1; }
      at++;
    }
    return 0;
  }`,

  sliceText: `(text, from, to = len(text)) {
    from = position(from, len(text));
    to = position(to, len(text));
    if (from < to) return substr(text, from, to - from);
    return '';
  }`,
  sliceList: `(list, from, to = len(list)) {
    from = position(from, len(list));
    to = position(to, len(list));
    let items = [];
    if (from < to) for (const at of [from..to - 1]) items += [list[at]];
    return items;
  }`,
  sliceAny: `(x, from, to = len(x)) {
    if (isText(x)) return sliceText(x, from, to);
    return sliceList(x, from, to);
  }`,
  substring: `(text, from, to = len(text)) {
    from = clamp(from, len(text));
    to = clamp(to, len(text));
    if (from < to) return substr(text, from, to - from);
    else if (to < from) return substr(text, to, from - to);
    return '';
  }`,

  findText: `(text, needle, from = 0) {
    from = clamp(from, len(text));
    const last = len(text) - len(needle);
    if (len(needle) == 0) return from;
    else if (from <= last) for (const at of [from..last]) if (substr(text, at, len(needle)) has needle) return at;
    return -1;
  }`,
  findLastText: `(text, needle, from = len(text)) {
    if (len(needle) > len(text)) return -1;
    from = clamp(from, len(text) - len(needle));
    if (len(needle) == 0) return from;
    for (const back of [0..from]) if (substr(text, from - back, len(needle)) has needle) return from - back;
    return -1;
  }`,
  findItem: `(list, needle, from = 0) {
    if (from < 0) from += len(list);
    let at = 0;
    for (const each of list) {
      if (at >= from && each == needle) return at;
      at++;
    }
    return -1;
  }`,
  findLastItem: `(list, needle, from = -1) {
    if (from < 0) from += len(list);
    let at = 0;
    let found = -1;
    for (const each of list) {
      if (at <= from && each == needle) found = at;
      at++;
    }
    return found;
  }`,
  findAny: `(x, needle, from = 0) {
    if (isText(x)) return findText(x, needle, from);
    return findItem(x, needle, from);
  }`,
  /** For a needle that is not empty, which no empty list or string holds. */
  indexOfFilled: `(x) {
    if (len(x) == 0) return -1; else if (len(str(x + x)) == 2 * len(x)) return index(x, str(ARGS[1]));
    let at = 0;
    for (const each of x) {
      if (each == ARGS[1]) return at;
      at++;
    }
    return -1;
  }`,
  indexOfAny: `() {
    if (len(str(ARGS[1])) == 0 && isText(ARGS[0])) return 0;
    return indexOfFilled(ARGS[0], ARGS[1]);
  }`,
  findLastAny: `(x, needle, from = len(x)) {
    if (isText(x)) return findLastText(x, needle, from);
    return findLastItem(x, needle, from);
  }`,
  contains: "(text, needle) { if (len(needle) == 0) return 1; return text has needle; }",
  startsWith: `(text, needle, from = 0) {
    if (len(needle) == 0) return 1;
    return substr(text, clamp(from, len(text)), len(needle)) has needle;
  }`,
  endsWith: `(text, needle, to = len(text)) {
    const from = clamp(to, len(text)) - len(needle);
    if (len(needle) == 0) return 1; else if (from < 0) return 0;
    return substr(text, from, len(needle)) has needle;
  }`,
  split: `(text, separator) {
    if (len(separator) > 0) return string_split(text, separator);
    let items = [];
    if (len(text) > 0) for (const at of [0..len(text) - 1]) items += [text[at]];
    return items;
  }`,
  replaceText: `(text, old, by, all) {
    if (len(old) > 0 && !(by has '$')) {
      if (all) return replace(text, old, by);
      return replace(text, old, by, 1);
    }
    let result = '';
    let done = 0;
    for (const at of [0..len(text)]) {
      if (at >= done && (len(old) == 0 || substr(text, at, len(old)) has old)) {
        result += sliceText(text, done, at) + replacement(by, old, sliceText(text, 0, at), sliceText(text, at + len(old)));
        done = at + len(old);
        if (!all) break;
      }
    }
    return result + sliceText(text, done);
  }`,
  /** Fills in JavaScript's four dollar patterns. */
  replacement: `(by, match, before, after) {
    let result = '';
    let pending = 0;
    if (len(by) > 0) for (const at of [0..len(by) - 1]) {
      const kind = index("$&\`'", by[at]);
      if (pending && kind >= 0) {
        const fillings = ['$', match, before, after];
        result += fillings[kind];
        pending = 0;
      } else {
        if (pending) result += '$';
        pending = 0;
        if (kind == 0) pending = 1; else result += by[at];
      }
    }
    if (pending) return result + '$';
    return result;
  }`,

  readInteger: `(text, radix = 0) {
    text = lower(strip(str(text)));
    let sign = 1;
    if (text[0] has '-') sign = -1;
    if (text[0] has '-' || text[0] has '+') text = substr(text, 1);
    if ((radix == 0 || radix == 16) && substr(text, 0, 2) has '0x') { radix = 16; text = substr(text, 2); }
    else if (radix == 0) radix = 10;
    let result = 0;
    if (len(text) > 0 && radix > 1 && radix < 37) for (const at of [0..len(text) - 1]) {
      const digit = index('0123456789abcdefghijklmnopqrstuvwxyz', text[at]);
      if (digit < 0 || digit >= radix) break;
      result = result * radix + sign * digit;
    }
    return result;
  }`,
  /** Which characters `url_encode` keeps is unknown, so it gets only those that every encoder encodes. */
  encodeComponent: `(text) {
    text = str(text);
    let result = '';
    if (len(text) > 0) for (const at of [0..len(text) - 1]) {
      const reserved = index('#$&+,/:;=?@[]', text[at]);
      if (reserved >= 0) result += '%' + substr('2324262B2C2F3A3B3D3F405B5D', 2 * reserved, 2);
      else if ("abcdefghijklmnopqrstuvwxyz0123456789-_.!~*'()" has_i text[at]) result += text[at];
      else result += upper(url_encode(text[at]));
    }
    return result;
  }`,

  numberedPairs: `(list) {
    let pairs = [];
    if (len(list) > 0) for (const at of [0..len(list) - 1]) pairs += [[at, list[at]]];
    return pairs;
  }`,
  anyPairs: "(x) { if (isDictionary(x)) return x; return numberedPairs(x); }",
  keys: "(pairs) { let items = []; for (const pair of pairs) items += [str(pair[0])]; return items; }",
  values: "(pairs) { let items = []; for (const pair of pairs) items += [pair[1]]; return items; }",
  entries: "(pairs) { let items = []; for (const pair of pairs) items += [[str(pair[0]), pair[1]]]; return items; }",
  isItem: "(needle, list) { for (const each of list) if (each == needle) return 1; return 0; }",
  isKey: "(needle, pairs) { for (const pair of pairs) if ('k' + pair[0] == 'k' + needle) return 1; return 0; }",
  isMember: "(needle, x) { if (isDictionary(x)) return isKey(needle, x); return isItem(needle, x); }",
} as const;

export type HelperName = keyof typeof HELPER_SOURCES;
