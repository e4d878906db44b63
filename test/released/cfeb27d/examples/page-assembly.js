'use javascript';
// Builds a page from fragments, and still gives a useful one when some of them fail.
include('/fragments/header.html', { ttl: '1h', dca: 'none' });

const name = decodeURIComponent(HTTP_COOKIE.name ?? 'guest');
print(html`<p>Hello, ${name}.</p>\n`);

// The origin makes this fragment for each visitor, so it is the one most likely to be slow.
print('<h2>Picked for you</h2>\n');
try {
  // jslite-disable-next-line missing-fragment
  include('/api/recommendations', { maxWait: 300, noStore: true, dca: 'none' });
} catch {
  include('/fragments/bestsellers.html', { ttl: '10m', dca: 'none' });
}

include('/fragments/footer.html', { onError: 'continue', dca: 'none' });
