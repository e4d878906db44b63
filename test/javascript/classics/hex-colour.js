function lighten(colour, percent) {
  const channels = colour.match(/[0-9a-f]{2}/gi).map((pair) => parseInt(pair, 16));
  const lighter = channels.map((value) => value + Math.round(((255 - value) * percent) / 100));
  return `#${lighter.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}
print(lighten(`#1A2b0${n}`, n * 7));
