const NUMERALS = [[1000, 'M'], [900, 'CM'], [500, 'D'], [400, 'CD'], [100, 'C'], [90, 'XC'], [50, 'L'], [40, 'XL'], [10, 'X'], [9, 'IX'], [5, 'V'], [4, 'IV'], [1, 'I']];
function toRoman(number) {
  if (!Number.isInteger(number) || number < 1) throw new RangeError(`no numeral for ${number}`);
  let result = '';
  for (const [value, letters] of NUMERALS) {
    while (number >= value) {
      result += letters;
      number -= value;
    }
  }
  return result;
}
try {
  print(toRoman(1989 + n), ' ');
  print(toRoman(z));
} catch (error) {
  print(error.message);
}
