function isPalindrome(phrase) {
  const letters = phrase.toLowerCase().replace(/[\W_]/g, '');
  return letters === [...letters].reverse().join('');
}
print(isPalindrome(`${s}, oll-eh`), isPalindrome(s));
