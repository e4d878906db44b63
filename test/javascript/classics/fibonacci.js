const known = new Map();
function fibonacci(position) {
  if (position < 2) return position;
  if (!known.has(position)) known.set(position, fibonacci(position - 1) + fibonacci(position - 2));
  return known.get(position);
}
print(fibonacci(n * 4));
