import { BASIC_QUIRKS } from "./basic-quirks.js";
import { FULL_QUIRKS } from "./full-quirks.js";

/** What each quirk means, worded to follow an engine's name. */
export const QUIRKS = { ...FULL_QUIRKS, ...BASIC_QUIRKS };

export type Quirk = keyof typeof QUIRKS;
