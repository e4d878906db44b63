function steps(start) {
  if (typeof start !== 'number' || start < 1) throw new TypeError('a positive number is needed');
  let count = 0;
  for (let value = start; value !== 1; count++) value = value % 2 === 0 ? value / 2 : 3 * value + 1;
  return count;
}
for (const start of [n + 22, s]) {
  try {
    print(steps(start), ' ');
  } catch (error) {
    print(`${error}`);
  }
}
