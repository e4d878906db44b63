function truncate(text, most, ending = '...') {
  if (text.length <= most) return text;
  const cut = text.slice(0, most - ending.length);
  const space = cut.lastIndexOf(' ');
  return (space > 0 ? cut.substring(0, space) : cut) + ending;
}
print(truncate(`${s} to all of you`, 12), truncate(s, n));
