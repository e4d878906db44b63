const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const encode = (number) => (number < 62 ? '' : encode(Math.floor(number / 62))) + DIGITS[number % 62];
const decode = (code) => code.split('').reduce((number, digit) => number * 62 + DIGITS.indexOf(digit), 0);
print(encode(n * 1234567), ' ', decode(s));
