const quicksort = ([pivot, ...rest]) =>
  pivot === undefined ? [] : [...quicksort(rest.filter((x) => x < pivot)), pivot, ...quicksort(rest.filter((x) => x >= pivot))];
print(quicksort([2, n, m, z, 4]));
