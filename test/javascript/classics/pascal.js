const rows = [[1]];
while (rows.length <= n) {
  const above = rows.at(-1);
  rows.push([1, ...above.slice(1).map((value, at) => value + above[at]), 1]);
}
print(rows.map((row) => row.join(' ')).join('\n'));
