// Builds a page from fragments, and still gives a useful one when some of them fail.
const name = decodeURIComponent(HTTP_COOKIE.name ?? 'guest');

include(src='/fragments/header.html', ttl='1h', dca='none');
print(html`<p>Hello, ${name}.</p>\n`);

// The origin makes this fragment for each visitor, so it is the one most likely to be slow.
try {
  print('<h2>Picked for you</h2>\n');
  // jslite-disable-next-line missing-fragment
  include(src='/api/recommendations', maxWait=300, noStore='on', dca='none');
} catch {
  include(src='/fragments/bestsellers.html', ttl='10m', dca='none');
}

include(src='/fragments/footer.html', onError='continue', dca='none');
