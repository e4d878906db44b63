function parse(version) {
  const found = /^v?(?<major>\d+)\.(?<minor>\d+)\.(?<patch>\d+)(?:-(?<tag>[\w.]+))?$/.exec(version);
  if (!found) return null;
  const { major, minor, patch, tag = 'stable' } = found.groups;
  return { major: +major, minor: +minor, patch: +patch, tag };
}
print(JSON.stringify([parse(`v2.${n}.1-rc.1`), parse('3.0.0'), parse(s)]));
