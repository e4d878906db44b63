const isIsbn10 = (code) => {
  const symbols = [...code.replaceAll('-', '')];
  if (symbols.length !== 10) return false;
  const values = symbols.map((symbol) => (symbol === 'X' ? 10 : parseInt(symbol, 10)));
  return !values.some(Number.isNaN) && values.reduce((sum, value, at) => sum + value * (10 - at), 0) % 11 === 0;
};
print(['3-598-21508-8', '3-598-21507-X', `3-598-21508-${n}`, s].map(isIsbn10));
