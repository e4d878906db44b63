function parseQuery(query) {
  const result = {};
  for (const pair of query.split('&')) {
    const [key, value = true] = pair.split('=');
    if (!(key in result)) result[key] = value;
    else if (Array.isArray(result[key])) result[key].push(value);
    else result[key] = [result[key], value];
  }
  return result;
}
print(JSON.stringify(parseQuery(`t=a&t=${s}&debug&t=c&n=${n}`)));
