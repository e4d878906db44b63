/** The project that `jslite init` makes. */

const PAGE = `'use javascript';
import { greeting } from '../lib/greeting.ts';

function Offer({ country }: { country: string | undefined }) {
  return country === 'DE' ? <p>Versand ist kostenlos.</p> : <p>Shipping is free.</p>;
}

print('<!doctype html>\\n');
print(
  <html lang="en">
    <title>Shop</title>
    <esi:include src="/fragments/header.html" dca="none" />
    <h1>{greeting(HTTP_COOKIE.name)}</h1>
    <Offer country={GEO.country_code} />
  </html>,
);
`;

const MODULE = `'use javascript';

export function greeting(name: string | undefined): string {
  return name ? \`Welcome back, \${decodeURIComponent(name)}\` : 'Welcome';
}
`;

const TEST = `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile } from 'jslite/node';

test('a visitor is greeted by name, below the header', async () => {
  const { body, diagnostics } = await runFile('site/index.tsx', { headers: { cookie: 'name=Ada' } });
  assert.deepEqual(diagnostics, []);
  assert.match(body, /<header>.*Welcome back, Ada/s);
});
`;

const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

export const SCRIPTS: Readonly<Record<string, string>> = {
  dev: "jslite serve site",
  check: "jslite check site",
  test: "node --test",
  build: "jslite build site --out-dir dist",
};

/** By path. `jslite` is where the package was installed from. */
export const templateFiles = (jslite: string): Record<string, string> => ({
  "site/index.tsx": PAGE,
  "site/fragments/header.html": '<header><a href="/">Shop</a></header>\n',
  "lib/greeting.ts": MODULE,
  "test/index.test.mjs": TEST,
  "jslite.config.json": json({ $schema: "./node_modules/jslite/dist/schema.json", root: "site", level: 9 }),
  "tsconfig.json": json({
    compilerOptions: {
      ...{ strict: true, noEmit: true, target: "es2023", module: "preserve", moduleDetection: "force" },
      ...{ allowImportingTsExtensions: true, jsx: "preserve", types: ["jslite/globals"] },
    },
    include: ["site", "lib"],
  }),
  "package.json": json({ private: true, type: "module", scripts: SCRIPTS, devDependencies: { jslite } }),
  ".gitignore": "node_modules\ndist\ncoverage\n",
});
