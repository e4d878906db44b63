// Dictionaries. Each takes anything that a loop goes through as [key, value] pairs.

function keys(pairs = '') {
  let items = [];
  for (const pair of pairs) items += [str(pair[0])];
  return items;
}

function values(pairs = '') {
  let items = [];
  for (const pair of pairs) items += [pair[1]];
  return items;
}

function entries(pairs = '') {
  let items = [];
  for (const pair of pairs) items += [[str(pair[0]), pair[1]]];
  return items;
}

function isKey(needle = '', pairs = '') {
  for (const pair of pairs) if ('k' + pair[0] == 'k' + needle) return 1;
  return 0;
}

// A dictionary with a key that `order` lacks keeps its own order.
function orderedPairs(pairs = '', order) {
  const found = {};
  for (const pair of pairs) found[str(pair[0])] = [pair];
  let items = [];
  for (const key of order) items += found[key] ?? [];
  if (len(items) < len(pairs)) return pairs;
  return items;
}
