function powerModulo(base, exponent, modulus) {
  let result = 1;
  for (base %= modulus; exponent > 0; exponent >>= 1) {
    if (exponent & 1) result = (result * base) % modulus;
    base = (base * base) % modulus;
  }
  return result;
}
print(powerModulo(n, 117, 19), ' ', Math.floor(Math.sqrt(n * 1000)));
