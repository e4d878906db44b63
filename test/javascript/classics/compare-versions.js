function compareVersions(first, second) {
  const [a, b] = [first, second].map((version) => version.split('.').map((part) => parseInt(part, 10) || 0));
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = (a[at] ?? 0) - (b[at] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}
print([`1.${n}`, '1.10.0', '1.5.0.1', '0.9'].sort(compareVersions).join(' < '));
