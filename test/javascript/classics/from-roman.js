function fromRoman(numeral) {
  const values = { I: 1, V: 5, X: 10, L: 50, C: 100, D: 500, M: 1000 };
  return [...numeral].reduce((total, letter, at, letters) => {
    const value = values[letter];
    return value < values[letters[at + 1]] ? total - value : total + value;
  }, 0);
}
print(fromRoman(`MCMXC${'I'.repeat(n - 2)}`));
