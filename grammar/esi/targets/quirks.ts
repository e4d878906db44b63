import { BASIC_QUIRKS } from "./basic-quirks.js";
import { FASTLY_QUIRKS } from "./fastly.js";

/** What each quirk means, worded to follow an engine's name. */
export const QUIRKS = { ...FASTLY_QUIRKS, ...BASIC_QUIRKS };

export type Quirk = keyof typeof QUIRKS;
