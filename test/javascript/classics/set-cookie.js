function serialize(name, value, { path = '/', maxAge, secure = false, sameSite } = {}) {
  const parts = [`${name}=${encodeURIComponent(value)}`, `Path=${path}`];
  if (maxAge !== undefined) parts.push(`Max-Age=${maxAge}`);
  if (secure) parts.push('Secure');
  if (sameSite) parts.push(`SameSite=${sameSite}`);
  return parts.join('; ');
}
print(serialize('a', `${s} you`), '\n', serialize('b', n, { maxAge: z, secure: true, sameSite: 'Lax' }));
