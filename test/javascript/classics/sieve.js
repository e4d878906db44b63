function primesUpTo(limit) {
  const isPrime = Array.from({ length: limit + 1 }, (_, number) => number > 1);
  for (let factor = 2; factor * factor <= limit; factor++) {
    if (isPrime[factor]) for (let multiple = factor ** 2; multiple <= limit; multiple += factor) isPrime[multiple] = false;
  }
  return [...isPrime.keys()].filter((number) => isPrime[number]);
}
print(primesUpTo(n * 10));
