const LARGE_INPUT = 200_000;

/**
 * A command runs once, and on a large input much of that time is spent waiting for V8 to optimize hot functions.
 * Without inlining it gets through them sooner, which gains more than the slower code loses.
 */
export async function tuneFor(source: string): Promise<void> {
  if (source.length < LARGE_INPUT) return;
  (await import("node:v8")).setFlagsFromString("--no-turbo-inlining");
}
