function countQueens(size, placed = []) {
  if (placed.length === size) return 1;
  let count = 0;
  for (let column = 0; column < size; column++) {
    if (placed.some((other, row) => other === column || Math.abs(other - column) === placed.length - row)) continue;
    placed.push(column);
    count += countQueens(size, placed);
    placed.pop();
  }
  return count;
}
print(countQueens(n));
