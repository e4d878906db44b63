'use javascript';
// Checks a link of the form ?token=USER.EXPIRY.SIGNATURE.
// MD5 is the only digest that ESI has: use this to deter link sharing, not to guard secrets.
const SECRET = 'replace-this-secret';
const CLOCK_TOLERANCE = 30;

function sign(user: string, expiry: string): string {
  const inner = digest_md5_hex(`${user}.${expiry}.${REQUEST_PATH}`);
  return digest_md5_hex(SECRET + inner);
}

function hasExpired(expiry: string, tolerance = CLOCK_TOLERANCE): boolean {
  const deadline = int(expiry) + tolerance;
  return Math.floor(Date.now() / 1000) > deadline;
}

/** Why the token is refused, or an empty string. */
function faultOf(token: string): string {
  const fields = token.split('.');
  if (fields.length !== 3) return 'malformed';
  const [user, expiry, signature] = fields;
  if (signature !== sign(user, expiry)) return 'forged';
  return hasExpired(expiry) ? 'expired' : '';
}

const fault = faultOf(QUERY_STRING.token ?? 'none');
if (fault) {
  set_response_code(403, `This link is ${fault}.\n`);
} else {
  print('<p>Enjoy the video.</p>\n');
}
