// Strings.

function sliceText(text = '', from, to = len(text)) {
  from = position(from, len(text));
  to = position(to, len(text));
  if (from < to) return substr(text, from, to - from);
  return '';
}

function substring(text = '', from, to = len(text)) {
  from = clamp(from, len(text));
  to = clamp(to, len(text));
  if (from < to) return substr(text, from, to - from);
  else if (to < from) return substr(text, to, from - to);
  return '';
}

function findText(text = '', needle = '', from = 0) {
  from = clamp(from, len(text));
  const last = len(text) - len(needle);
  if (len(needle) == 0) return from;
  else if (from <= last)
    for (const at of [from..last]) if (substr(text, at, len(needle)) has needle) return at;
  return -1;
}

function findLastText(text = '', needle = '', from = len(text)) {
  if (len(needle) > len(text)) return -1;
  from = clamp(from, len(text) - len(needle));
  if (len(needle) == 0) return from;
  for (const back of [0..from])
    if (substr(text, from - back, len(needle)) has needle) return from - back;
  return -1;
}

function contains(text = '', needle = '') {
  if (len(needle) == 0) return 1;
  return text has needle;
}

function startsWith(text = '', needle = '', from = 0) {
  if (len(needle) == 0) return 1;
  return substr(text, clamp(from, len(text)), len(needle)) has needle;
}

function endsWith(text = '', needle = '', to = len(text)) {
  const from = clamp(to, len(text)) - len(needle);
  if (len(needle) == 0) return 1;
  else if (from < 0) return 0;
  return substr(text, from, len(needle)) has needle;
}

function split(text = '', separator = '') {
  if (len(separator) > 0) return string_split(text, separator);
  return characters(text);
}

function characters(text = '') {
  let items = [];
  if (len(text) > 0) for (const at of [0..len(text) - 1]) items += [text[at]];
  return items;
}

function replaceText(text = '', old, by, all) {
  if (len(old) > 0 && !(by has '$')) {
    if (all) return replace(text, old, by);
    return replace(text, old, by, 1);
  }
  let result = '';
  let done = 0;
  for (const at of [0..len(text)]) {
    if (at >= done && (len(old) == 0 || substr(text, at, len(old)) has old)) {
      result +=
        sliceText(text, done, at) +
        replacement(by, old, sliceText(text, 0, at), sliceText(text, at + len(old)));
      done = at + len(old);
      if (!all) break;
    }
  }
  return result + sliceText(text, done);
}

// Fills in JavaScript's four dollar patterns.
function replacement(by, match, before, after) {
  let result = '';
  let pending = 0;
  if (len(by) > 0)
    for (const at of [0..len(by) - 1]) {
      const kind = index("$&`'", by[at]);
      if (pending && kind >= 0) {
        const fillings = ['$', match, before, after];
        result += fillings[kind];
        pending = 0;
      } else {
        if (pending) result += '$';
        pending = 0;
        if (kind == 0) pending = 1;
        else result += by[at];
      }
    }
  if (pending) return result + '$';
  return result;
}

// Which characters `url_encode` keeps is unknown, so it gets only those that every encoder encodes.
function encodeComponent(text = '') {
  text = str(text);
  let result = '';
  if (len(text) > 0)
    for (const at of [0..len(text) - 1]) {
      const reserved = index('#$&+,/:;=?@[]', text[at]);
      if (reserved >= 0) result += '%' + substr('2324262B2C2F3A3B3D3F405B5D', 2 * reserved, 2);
      else if ("abcdefghijklmnopqrstuvwxyz0123456789-_.!~*'()" has_i text[at]) result += text[at];
      else result += upper(url_encode(text[at]));
    }
  return result;
}
