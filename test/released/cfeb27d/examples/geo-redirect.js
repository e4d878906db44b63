'use javascript';
// Sends visitors to the shop of their country, unless they have chosen to stay.

/** @type {Record<string, string>} */
const SHOPS = { DE: '/de', AT: '/de', FR: '/fr', JP: '/ja' };

const shop = SHOPS[GEO.country_code ?? ''];
if (shop && !HTTP_COOKIE.stay && !REQUEST_PATH.startsWith(`${shop}/`)) {
  add_header('Cache-Control', 'private');
  set_redirect(shop + REQUEST_PATH);
} else {
  print('<h1>Welcome to the international shop</h1>\n');
}
