function pageLinks(current, last) {
  const shown = [...new Set([1, current - 1, current, current + 1, last])].filter((page) => page >= 1 && page <= last);
  return shown.flatMap((page, at) => (at > 0 && page - shown[at - 1] > 1 ? ['…', page] : page));
}
print(pageLinks(n, Math.ceil(173 / 20)).join(' '), ' | ', pageLinks(1, 2).join(' '));
