function countingSort(values) {
  const least = Math.min(...values);
  const counts = new Array(Math.max(...values) - least + 1).fill(0);
  for (const value of values) counts[value - least]++;
  return counts.flatMap((count, offset) => Array(count).fill(offset + least));
}
print(countingSort([n, m, 2, z, 2]));
