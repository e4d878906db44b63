const toUrlBase64 = (text) => btoa(text).replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_');
const payloadOf = (token) => atob(token.split('.')[1].replace(/-/g, '+').replace(/_/g, '/'));
const token = ['head', JSON.stringify({ sub: `${s}???`, exp: n }), 'mark'].map(toUrlBase64).join('.');
print(token, ' ', payloadOf(token));
