function negotiate(header, offered) {
  const wishes = header
    .split(',')
    .map((part) => {
      const [tag, weight = 'q=1'] = part.trim().split(';');
      const [whole, fraction = ''] = weight.slice(2).split('.');
      return { tag: tag.toLowerCase(), weight: Number(whole + fraction.padEnd(3, '0')) };
    })
    .sort((a, b) => b.weight - a.weight);
  for (const { tag } of wishes) {
    const match = offered.find((language) => tag === language || tag.startsWith(`${language}-`));
    if (match) return match;
  }
  return offered[0];
}
print(negotiate(`da, en-GB;q=0.${n}, fr;q=0.75`, ['de', 'en', 'fr']), negotiate(e, ['de']));
