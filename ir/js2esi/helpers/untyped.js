// For values whose kind is known only at the edge.

// ESI has no `typeof`. Doubling a list adds a separator to its text, and doubling a string does not.
function isText(x = '') {
  if (len(x) == 0) return !exists(x);
  return len(str(x + x)) == 2 * len(x);
}

// A loop over a list meets what its indexes hold. A loop over a dictionary meets pairs where they hold nothing.
function isDictionary(x = '') {
  let at = 0;
  let each = '';
  for (each of x) {
    if ((x[at] ?? '~') == '~') {
      if (len(each) == 2) return 1;
    }
    each = '';
    at++;
  }
  return 0;
}

function sliceAny(x = '', from, to = len(x)) {
  if (isText(x)) return sliceText(x, from, to);
  return sliceList(x, from, to);
}

function findAny(x = '') {
  if (isText(x)) return findText(x, ARGS[1], ARGS[2]);
  return findItem(x, ARGS[1], ARGS[2]);
}

// For a needle that is not empty, which no empty list or string holds.
function indexOfFilled(x = '') {
  if (len(x) == 0) return -1;
  else if (len(str(x + x)) == 2 * len(x)) return index(x, str(ARGS[1] ?? ''));
  for (const at of [0..len(x) - 1]) if (same(x[at], ARGS[1])) return at;
  return -1;
}

function indexOfAny() {
  if (len(str(ARGS[1] ?? '')) == 0 && isText(ARGS[0])) return 0;
  return indexOfFilled(ARGS[0], ARGS[1]);
}

function findLastAny(x = '') {
  if (isText(x)) return findLastText(x, ARGS[1], ARGS[2]);
  return findLastItem(x, ARGS[1], ARGS[2]);
}

function anyPairs(x = '') {
  if (isDictionary(x)) return x;
  return numberedPairs(x);
}

function isMember() {
  if (isDictionary(ARGS[1])) return isKey(ARGS[0], ARGS[1]);
  return isItem(ARGS[0], ARGS[1]);
}

function anyOrderedPairs(x = '', order) {
  if (isDictionary(x)) return orderedPairs(x, order);
  return numberedPairs(x);
}

// `==` as most engines have it. Nothing equals an unset value, and only '' makes '00' of two zeros.
// An integer, whose product with 0 has a digit, also equals its digits with zeros in front.
function same(a = '', b = '') {
  if (a + 'k' == 'k') return ARGS[0] + 0 + 0 + 'k' + (ARGS[1] + 0 + 0) == '00k00';
  else if (a + 'k' == b + 'k') return 1;
  else if (len(a * 0) + len(b * 0) != 1) return 0;
  else if (a + 'k' + b matches '^-?\\d+k-?\\d+\\z' as digits) return int(a) == int(b);
  return 0;
}

// The result of a comparison may be a word. Unlike a string, it does not vanish when multiplied by 0.
function untruth(x = '') {
  if (len(x * 0) == 0 || !('true false' has x + '') || x + 'k' == 'k') return ARGS[0];
  else if (x) return 1;
  return 0;
}
