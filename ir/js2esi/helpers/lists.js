// Lists.

function sliceList(list = '', from, to = len(list)) {
  from = position(from, len(list));
  to = position(to, len(list));
  let items = [];
  if (from < to) for (const at of [from..to - 1]) items += [list[at]];
  return items;
}

function findItem(list = '') {
  let from = ARGS[2] ?? 0;
  if (from < 0) from += len(list);
  if (len(list) > 0)
    for (const at of [0..len(list) - 1]) if (at >= from && same(list[at], ARGS[1])) return at;
  return -1;
}

function findLastItem(list = '') {
  let from = ARGS[2] ?? -1;
  if (from < 0) from += len(list);
  let found = -1;
  if (len(list) > 0)
    for (const at of [0..len(list) - 1]) if (at <= from && same(list[at], ARGS[1])) found = at;
  return found;
}

function isItem() {
  const list = ARGS[1] ?? '';
  if (len(list) > 0) for (const at of [0..len(list) - 1]) if (same(list[at], ARGS[0])) return 1;
  return 0;
}

function numberedPairs(list = '') {
  let pairs = [];
  if (len(list) > 0) for (const at of [0..len(list) - 1]) pairs += [[at, list[at]]];
  return pairs;
}
