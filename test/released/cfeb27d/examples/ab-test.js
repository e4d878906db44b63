'use javascript';
// Puts each visitor in one of two groups, and remembers the choice in a cookie.
const SHARE_OF_B = 20;

let variant = HTTP_COOKIE.variant;
if (variant !== 'a' && variant !== 'b') {
  variant = Math.floor(Math.random() * 100) < SHARE_OF_B ? 'b' : 'a';
  add_header('Set-Cookie', `variant=${variant}; Path=/; Max-Age=${30 * 24 * 60 * 60}`);
}
add_header('Vary', 'Cookie');

const label = variant === 'b' ? 'Start your free trial' : 'Sign up';
print(`<a class="button" href="/signup?variant=${variant}">${label}</a>\n`);
