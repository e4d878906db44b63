function isIban(iban) {
  const moved = (iban.slice(4) + iban.slice(0, 4)).toUpperCase();
  const digits = moved.replace(/[A-Z]/g, (letter) => String(letter.charCodeAt(0) - 55));
  let rest = 0;
  for (const digit of digits) rest = (rest * 10 + Number(digit)) % 97;
  return rest === 1;
}
print(isIban('GB82WEST12345698765432'), isIban(`GB82WEST1234569876543${n}`));
