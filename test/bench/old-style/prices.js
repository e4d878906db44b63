// Prints the total of ?items=PRICExCOUNT,… in cents, in the visitor's notation.

function greatest() {
  best = ARGS[0];
  for (const each of ARGS) {
    if (each > best) best = each;
  }
  return best;
}

function grouped(number, mark) {
  if (number < 1000) return str(number);
  tail = '00' + str(number % 1000);
  tail = substr(tail, len(tail) - 3, 3);
  head = grouped(number / 1000, mark);
  return head + mark + tail;
}

function notation(country) {
  country = upper(country);
  if (country == 'DE') marks = ['.', ','];
  else if (country == 'FR') marks = [' ', ','];
  else marks = [',', '.'];
  return marks;
}

function money(cents, country) {
  marks = notation(country);
  rest = '0' + str(cents % 100);
  rest = substr(rest, len(rest) - 2, 2);
  amount = grouped(cents / 100, marks[0]);
  amount = amount + marks[1];
  amount = amount + rest;
  return amount;
}

function lineTotal(line) {
  fields = string_split(line, 'x');
  price = int(fields[0]);
  price = price * greatest(1, int(fields[1]));
  return price;
}

lines = string_split(QUERY_STRING['items'] || '0x1', ',');
total = 0;
for (let n = 0; n <= len(lines) - 1; n++) total += lineTotal(lines[n]);
shipping = 0;
if (total < 5000) shipping = 495;
if (total >= 5000) add_header('X-Shipping', 'free');
printv(money(total + shipping, GEO['country_code'] || 'US'));
