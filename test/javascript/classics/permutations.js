function permutations(items) {
  const found = [];
  const extend = (chosen, rest) => {
    if (rest.length === 0) found.push(chosen.join(''));
    for (let at = 0; at < rest.length; at++) extend([...chosen, rest[at]], rest.toSpliced(at, 1));
  };
  extend([], items);
  return [...new Set(found)];
}
print(permutations([...s.slice(1, 4)]));
