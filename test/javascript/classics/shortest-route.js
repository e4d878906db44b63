const LINKS = { home: ['shop', 'blog'], shop: ['item', 'home'], blog: ['post'], post: ['item'], item: ['cart'] };
function route(from, to) {
  const queue = [[from]];
  const seen = new Set([from]);
  while (queue.length > 0) {
    const path = queue.shift();
    if (path.at(-1) === to) return path;
    for (const next of LINKS[path.at(-1)] ?? []) {
      if (!seen.has(next)) queue.push(path.concat(next));
      seen.add(next);
    }
  }
  return null;
}
print(route('home', REQUEST_PATH.split('/').pop())?.join(' > '), route('cart', s));
