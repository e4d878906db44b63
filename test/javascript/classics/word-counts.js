const counts = {};
for (const [word] of `${s} hello, HELLO to the edge of the map`.toLowerCase().matchAll(/[a-z]+/g)) counts[word] = (counts[word] || 0) + 1;
const ranked = Object.entries(counts).sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
print(ranked.slice(0, 3).map(([word, count]) => `${word}:${count}`).join(' '));
