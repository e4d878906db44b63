const parseCookies = (header) =>
  Object.fromEntries(
    header
      .split(';')
      .filter((pair) => pair.includes('='))
      .map((pair) => {
        const at = pair.indexOf('=');
        return [pair.slice(0, at).trim(), decodeURIComponent(pair.slice(at + 1))];
      }),
  );
print(JSON.stringify(parseCookies(`a=1; greeting=${s}%21; flag; token=x=y`)));
