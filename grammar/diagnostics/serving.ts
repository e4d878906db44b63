/** Problems with a response as a whole, and with a site that Vite builds. */
import { define, quoted } from "./diagnostic.js";

export const privateFragment = define(
  "private-fragment",
  "warning",
  "A page that shared caches may keep holds a fragment that they may not, or one that varies by another header.",
  (_, source: string, ofFragment: string, ofPage: string) => ({
    message: `The fragment ${quoted(source)} has ${quoted(ofFragment)}, but its page has ${quoted(ofPage)}, so a cache may give one visitor's fragment to all`,
    hint: "Make the page's `Cache-Control` and `Vary` as strict as the fragment's, or have your edge do so.",
  }),
);

export const conflictingHeader = define(
  "conflicting-header",
  "warning",
  "`add_header` gives a response a second `Cache-Control` that contradicts the first.",
  (_, first: string, second: string, isMerged: boolean) => ({
    message: `This adds to \`Cache-Control\` and replaces nothing, so it holds both ${quoted(first)} and ${quoted(second)}`,
    hint: `${isMerged ? "The stricter one is sent here, but an edge may send both" : "Caches differ on which one wins"}. Set the header in one place.`,
  }),
);

export const shadowedPage = define(
  "shadowed-page",
  "warning",
  "A URL finds a `.js` file, and so never the TypeScript page of the same name.",
  (_, source: string) => ({
    message: `This file is served in place of the page ${source}`,
    hint: "If it is old output of `tsc`, delete it. If it is a script for the browser, give it another name.",
  }),
);

export const unbundlable = define(
  "unbundlable",
  "error",
  "`vite build` cannot bundle a script or a stylesheet without losing the ESI in it or round it.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const notInBuild = define(
  "not-in-build",
  "warning",
  "A page names a file that the dev server has, and that `vite build` does not write.",
  (_, url: string) => ({
    message: `${quoted(url)} is not in the build, so only the dev server has it`,
    hint: 'Move the file to `public/`. A script or a stylesheet is built if its whole tag is written out, as in `<script type="module" src="/src/main.js"></script>`.',
  }),
);
