function bucketOf(key, buckets) {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 16777619);
  return (hash >>> 1) % buckets;
}
print([s, 'visitor-1', e].map((key) => bucketOf(key, 100)));
