/**
 * | Place | Is |
 * |---|---|
 * | `url` | A URL whose scheme the substitution could choose |
 * | `resource` | A URL of code whose origin it could choose, or any other value that a browser would run |
 * | `script` | Where an expression may stand, in a script or an event handler |
 * | `script-text` | A string, a comment or a regex in one of those |
 * | `tag` | Inside a tag, but in no value |
 */
export type Place = "text" | "attribute" | "comment" | "url" | "resource" | "script" | "script-text" | "style" | "tag";

export interface Slot {
  place: Place;
  attribute?: string;
  isUnquoted?: boolean;
}
