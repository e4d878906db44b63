function canonical(query) {
  const parameters = new URLSearchParams(query);
  for (const key of [...parameters.keys()]) if (/^(utm_|gclid$)/.test(key)) parameters.delete(key);
  parameters.sort();
  return parameters.toString();
}
print(canonical(`?z=1&utm_source=mail&q=${s}+there&a=2&gclid=9&a=1`));
