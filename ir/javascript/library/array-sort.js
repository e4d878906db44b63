// Sorting: stable, and without recursion. It makes the comparisons that Node makes on a list of fewer than 64 items, so a
// function that is no true order gives the same result there too.
import {
  expectCallback,
  hole,
  isChangedInSort,
  isHole,
  item,
  keep,
  keepAll,
  put,
  quotient,
  slot,
  slots,
  sorting,
} from "./edge.js";

function isBefore(a, b, compare) {
  "inline";
  return compare === undefined ? `${a}` < `${b}` : compare(a, b) < 0;
}

function inOrder(list, compare) {
  const sorted = [];
  let isRun = true;
  let isFalling = false;
  for (const each of list) {
    if (each === undefined) continue;
    const size = sorted.length;
    let left = 0;
    let right = size;
    // While the items only rise, or only fall, each is compared with the one before it alone.
    if (isRun && size > 0) {
      const falls = isBefore(each, item(sorted, isFalling ? 0 : size - 1), compare);
      if (size === 1) isFalling = falls;
      if (falls !== isFalling) isRun = false;
      else if (falls) right = 0;
      else left = size;
    }
    for (let round = 0; round < 32; round++) {
      if (left >= right) break;
      const middle = quotient(left + right, 2);
      if (isBefore(each, item(sorted, middle), compare)) right = middle;
      else left = middle + 1;
    }
    sorted.push(each);
    for (let at = size; at > left; at--) put(sorted, at, item(sorted, at - 1));
    put(sorted, left, each);
  }
  return sorted;
}

/** JavaScript sorts a copy. Only a comparison that changes the list could tell. */
function copyOf(list) {
  "inline";
  const copy = [];
  keepAll(copy, list);
  return copy;
}

function sortInto(list, items, compare) {
  "inline";
  const sorted = sorting(list, inOrder, items, compare);
  for (const each of slots(items)) if (each === undefined) sorted.push(each);
  for (const each of slots(items)) if (isHole(each)) keep(sorted, hole());
  for (let at = 0; at < sorted.length; at++)
    if (!isChangedInSort(list) || at < list.length) put(list, at, slot(sorted, at));
    else if (!isHole(slot(sorted, at))) keep(list, slot(sorted, at));
}

export function sort(list, compare) {
  "inline";
  if (compare !== undefined) expectCallback(compare);
  if (isChangedInSort(list)) sortInto(list, copyOf(list), compare);
  else sortInto(list, list, compare);
  return list;
}

function sortedFrom(list, items, compare) {
  "inline";
  const sorted = sorting(list, inOrder, items, compare);
  for (const each of items) if (each === undefined) sorted.push(each);
  return sorted;
}

export function toSorted(list, compare) {
  "inline";
  if (compare !== undefined) expectCallback(compare);
  return isChangedInSort(list) ? sortedFrom(list, copyOf(list), compare) : sortedFrom(list, list, compare);
}
