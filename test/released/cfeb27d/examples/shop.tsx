'use javascript';
// A shop's front page: components, a cookie, and a fragment with a fallback.

interface Book {
  title: string;
  cents: number;
  isNew?: boolean;
}

const BOOKS: Book[] = [
  { title: 'Emma', cents: 899 },
  { title: 'Pride & Prejudice', cents: 1205, isNew: true },
];

const Price = ({ cents }: { cents: number }) => (
  <b>£{Math.floor(cents / 100)}.{String(cents % 100).padStart(2, '0')}</b>
);

const Layout = ({ title, children }: { title: string; children: JSX.Child }) => (
  <html lang="en">
    <head>
      <meta charSet="utf-8" />
      <title>{title}</title>
    </head>
    <body>
      <h1>{title}</h1>
      {children}
    </body>
  </html>
);

const name = decodeURIComponent(HTTP_COOKIE.name ?? '');

print('<!doctype html>');
print(
  <Layout title="The Book Shop">
    {name ? <p id="greeting">Welcome back, {name}.</p> : <a href="/sign-in">Sign in</a>}
    <ul id="books">
      {BOOKS.map((book) => (
        <li className={book.isNew ? 'new' : undefined}>
          {book.title} <Price cents={book.cents} />
        </li>
      ))}
    </ul>
    {/* jslite-disable-next-line missing-fragment */}
    <esi:include src="/api/recommendations" maxWait={300} dca="none">
      <p id="fallback">Our recommendations will be back soon.</p>
    </esi:include>
  </Layout>,
);
