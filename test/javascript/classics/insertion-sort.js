function insertionSort(items, isAfter = (a, b) => a > b) {
  for (let next = 1; next < items.length; next++) {
    const item = items[next];
    let at = next;
    for (; at > 0 && isAfter(items[at - 1], item); at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return items;
}
print(insertionSort([n, 2, m, 2]), insertionSort([s, 'a', 'four'], (a, b) => a.length > b.length));
