const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));
const lcm = (...numbers) => numbers.reduce((a, b) => Math.trunc((a * b) / gcd(a, b)));
print(gcd(n * 12, m * 6), ' ', lcm(4, 6, n));
