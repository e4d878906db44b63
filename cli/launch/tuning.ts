/** V8's flags, by the size of input from which they gain more than it costs to set them. */
const TUNINGS: readonly [characters: number, flags: string][] = [
  // Without inlining V8 gets through the hot functions sooner, and a young heap that grows at once is swept less often.
  [10_000, "--no-turbo-inlining --semi-space-growth-factor=16"],
  [200_000, "--always-sparkplug"],
];

/** A command runs once, so much of its time is spent waiting for V8. A bundle that is loaded after this loses its code cache. */
export async function tuneFor(source: string): Promise<void> {
  for (const [characters, flags] of TUNINGS)
    if (source.length >= characters) (await import("node:v8")).setFlagsFromString(flags);
}
