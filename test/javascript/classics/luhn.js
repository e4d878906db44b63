function isValidCard(number) {
  const digits = number.replace(/[\s-]/g, '').split('').map(Number).reverse();
  const sum = digits.reduce((total, digit, at) => {
    if (at % 2 === 0) return total + digit;
    const doubled = digit * 2;
    return total + (doubled > 9 ? doubled - 9 : doubled);
  }, 0);
  return sum % 10 === 0;
}
for (const card of ['4539 1488 0343 6467', `8273-1232-7352-056${n}`]) print(isValidCard(card), ' ');
