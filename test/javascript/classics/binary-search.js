function search(sorted, sought) {
  let [low, high] = [0, sorted.length - 1];
  while (low <= high) {
    const middle = Math.floor((low + high) / 2);
    if (sorted[middle] === sought) return middle;
    if (sorted[middle] < sought) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
print([n, m, z].map((sought) => search([-7, -2, 1, 3, 5, 8], sought)));
