function normalize(path) {
  const kept = [];
  for (const part of path.split('/')) {
    if (part === '..') kept.pop();
    else if (part && part !== '.') kept.push(part);
  }
  return `/${kept.join('/')}`;
}
print(normalize(`${REQUEST_PATH}/.././/${s}/`));
