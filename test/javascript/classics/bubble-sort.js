function bubbleSort(items) {
  let swapped;
  do {
    swapped = false;
    for (let at = 1; at < items.length; at++) {
      if (items[at - 1] > items[at]) {
        [items[at - 1], items[at]] = [items[at], items[at - 1]];
        swapped = true;
      }
    }
  } while (swapped);
  return items;
}
print(bubbleSort([3, n, m, 9, z]), bubbleSort([...s]));
