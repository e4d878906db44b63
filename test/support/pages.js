// The pages in test/pages: each as one would write it, beside the same behaviour written directly in ESI.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../pages", import.meta.url));

export const PAGES = readdirSync(ROOT);

/** The bytes, the steps and the responses of the built page and of its reference. */
export async function measurePage(name, { compile, run, fileResolver }, level = 9) {
  const read = (file) => readFileSync(join(ROOT, name, file), "utf8");
  const main = readdirSync(join(ROOT, name)).find((file) => /^page\.tsx?$/.test(file));
  const requests = JSON.parse(read("requests.json")).map((each) => (typeof each === "string" ? { url: each } : each));
  const measure = async (code) => {
    const results = await Promise.all(
      requests.map((request) => run(code, { ...request, fetch: ({ url }) => `[${url}]` })),
    );
    return {
      bytes: Buffer.byteLength(code),
      steps: results.reduce((sum, { steps }) => sum + steps, 0) / requests.length,
      responses: results.map(({ status, headers, body }) => ({ status, headers, body })),
    };
  };
  const { code, diagnostics } = compile(read(main), {
    filename: join(ROOT, name, main),
    level,
    banner: false,
    resolve: fileResolver(),
  });
  return { diagnostics, built: await measure(code), direct: await measure(read("reference.esi").trimEnd()) };
}
