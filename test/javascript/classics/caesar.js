const shift = (text, by) =>
  text.replace(/[a-z]/gi, (letter) => {
    const base = letter < 'a' ? 65 : 97;
    return String.fromCharCode(((((letter.charCodeAt(0) - base + by) % 26) + 26) % 26) + base);
  });
print(shift(`${s}, World!`, m), ' ', shift(shift(s, 13), 13));
