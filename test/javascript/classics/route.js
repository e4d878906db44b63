function matchRoute(pattern, path) {
  const [wanted, given] = [pattern.split('/'), path.split('/')];
  if (wanted.length !== given.length) return null;
  const parameters = {};
  const fits = wanted.every((part, at) => {
    if (part.startsWith(':')) parameters[part.slice(1)] = given[at];
    return part.startsWith(':') || part === given[at];
  });
  return fits ? parameters : null;
}
print(JSON.stringify(['/:section/item', '/blog/:id'].map((pattern) => matchRoute(pattern, REQUEST_PATH))));
