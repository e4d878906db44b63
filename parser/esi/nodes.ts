/** A page as tags and text, before any tag has a meaning. */
import type { Span } from "../../grammar/source/span.js";

/** A piece of the page, with the offset at which it starts. */
export interface Excerpt extends Span {
  text: string;
}

export interface MarkupAttribute {
  name: Excerpt;
  value: Excerpt;
}

export interface Element extends Span {
  type: "Element";
  name: string;
  /** `<esi:name`, for pointing at. */
  head: Span;
  attributes: MarkupAttribute[];
  children: Markup[];
  /** Where the children start and end. */
  content: Span;
}

export type Markup =
  Element | (Excerpt & { type: "Text"; evaluated: boolean }) | (Span & { type: "Marker"; opens: boolean });
