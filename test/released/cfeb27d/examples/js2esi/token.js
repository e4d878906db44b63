// Checks a link of the form ?token=USER.EXPIRY.SIGNATURE.
// MD5 is the only digest that ESI has: use this to deter link sharing, not to guard secrets.
const SECRET = 'replace-this-secret';
const CLOCK_TOLERANCE = 30;

function sign(user, expiry) {
  const inner = digest_md5_hex(`${user}.${expiry}.${REQUEST_PATH}`);
  return digest_md5_hex(SECRET + inner);
}

function isWellFormed(fields) {
  return fields.length == 3;
}

function hasExpired(expiry, tolerance = CLOCK_TOLERANCE) {
  const deadline = int(expiry) + tolerance;
  return time() > deadline;
}

function isSigned(user, expiry, signature) {
  const expected = sign(user, expiry);
  return `#${signature}` == `#${expected}`;
}

// Why the token is refused, or an empty string.
function faultOf(token) {
  const fields = token.split('.');
  if (!isWellFormed(fields)) {
    return 'malformed';
  }
  const [user, expiry, signature] = fields;
  if (!isSigned(user, expiry, signature)) {
    return 'forged';
  }
  if (hasExpired(expiry)) {
    return 'expired';
  }
  return '';
}

const fault = faultOf(QUERY_STRING.token ?? 'none');
if (fault) {
  set_response_code(403, `This link is ${fault}.\n`);
} else {
  print('<p>Enjoy the video.</p>\n');
}
