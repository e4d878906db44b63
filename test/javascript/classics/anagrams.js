function groupAnagrams(words) {
  const groups = new Map();
  for (const word of words) {
    const key = word.toLowerCase().split('').sort().join('');
    groups.set(key, [...(groups.get(key) ?? []), word]);
  }
  return Array.from(groups.values());
}
print(JSON.stringify(groupAnagrams(['edge', s, 'geed', 'lolhe', 'cache'])));
