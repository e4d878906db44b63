// For values whose kind is known only at the edge.

// ESI has no `typeof`. Doubling a list adds a separator to its text, and doubling a string does not.
function isText(x) {
  if (len(x) == 0) return (x ?? 1) == 1;
  return len(str(x + x)) == 2 * len(x);
}

// A loop over a list meets what its indexes hold. A loop over a dictionary meets pairs where they hold nothing.
function isDictionary(x) {
  let at = 0;
  for (const each of x) {
    if ((x[at] ?? '~') == '~') {
      if (len(each) == 2) return 1;
    }
    at++;
  }
  return 0;
}

function sliceAny(x, from, to = len(x)) {
  if (isText(x)) return sliceText(x, from, to);
  return sliceList(x, from, to);
}

function findAny(x, needle, from = 0) {
  if (isText(x)) return findText(x, needle, from);
  return findItem(x, needle, from);
}

// For a needle that is not empty, which no empty list or string holds.
function indexOfFilled(x) {
  if (len(x) == 0) return -1;
  else if (len(str(x + x)) == 2 * len(x)) return index(x, str(ARGS[1]));
  let at = 0;
  for (const each of x) {
    if (each == ARGS[1]) return at;
    at++;
  }
  return -1;
}

function indexOfAny() {
  if (len(str(ARGS[1])) == 0 && isText(ARGS[0])) return 0;
  return indexOfFilled(ARGS[0], ARGS[1]);
}

function findLastAny(x, needle, from = len(x)) {
  if (isText(x)) return findLastText(x, needle, from);
  return findLastItem(x, needle, from);
}

function anyPairs(x) {
  if (isDictionary(x)) return x;
  return numberedPairs(x);
}

function isMember(needle, x) {
  if (isDictionary(x)) return isKey(needle, x);
  return isItem(needle, x);
}
