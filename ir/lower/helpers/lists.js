// Lists.

function sliceList(list, from, to = len(list)) {
  from = position(from, len(list));
  to = position(to, len(list));
  let items = [];
  if (from < to) for (const at of [from..to - 1]) items += [list[at]];
  return items;
}

function findItem(list, needle, from = 0) {
  if (from < 0) from += len(list);
  let at = 0;
  for (const each of list) {
    if (at >= from && each == needle) return at;
    at++;
  }
  return -1;
}

function findLastItem(list, needle, from = -1) {
  if (from < 0) from += len(list);
  let at = 0;
  let found = -1;
  for (const each of list) {
    if (at <= from && each == needle) found = at;
    at++;
  }
  return found;
}

function isItem(needle, list) {
  for (const each of list) if (each == needle) return 1;
  return 0;
}

function numberedPairs(list) {
  let pairs = [];
  if (len(list) > 0) for (const at of [0..len(list) - 1]) pairs += [[at, list[at]]];
  return pairs;
}
