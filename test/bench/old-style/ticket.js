// Admits ?ticket=EXPIRY.SEAT.CHECK, each part in hex, with a secret that a fragment sets.
require('lib/radix.js');

function checksum() {
  sum = 7;
  for (const part of ARGS) {
    for (let at = 0; at < len(part); at++)
      sum = (sum * 31 + digitValue(substr(part, at, 1), 'hex') + 1) % 65521;
  }
  sum = toRadix(sum, 'hex', 4);
  return sum;
}

function parseTicket(text) {
  text = url_decode(text);
  parts = string_split(text, '.');
  if (len(parts) != 3) return { form: 'bad' };
  ticket = { form: 'good', expiry: parts[0], seat: parts[1], check: parts[2] };
  return ticket;
}

function verdictOn(ticket, key) {
  if (ticket['form'] != 'good') verdict = 'malformed';
  else if (checksum(key, ticket['expiry'], ticket['seat']) != ticket['check']) verdict = 'forged';
  else if (fromRadix(ticket['expiry'], 'hex') < time() / 86400) verdict = 'expired';
  else verdict = 'valid';
  return verdict;
}

eval('/secret');
given = parseTicket(QUERY_STRING['ticket'] || '');
outcome = verdictOn(given, secret);
if (outcome == 'valid') printv('Seat ', fromRadix(given['seat'], 'hex'));
if (outcome == 'expired') set_response_code(410);
if (outcome == 'forged') set_response_code(403);
if (outcome == 'malformed') set_response_code(400);
