function adler32(text) {
  let low = 1;
  let high = 0;
  for (let at = 0; at < text.length; at++) {
    low = (low + text.charCodeAt(at)) % 65521;
    high = (high + low) % 65521;
  }
  return high.toString(16).padStart(4, '0') + low.toString(16).padStart(4, '0');
}
print(adler32(`${s}, edge`));
