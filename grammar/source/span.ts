/** A half-open range of UTF-16 offsets. */
export interface Span {
  start: number;
  end: number;
}

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** The place of something that concerns a whole file. */
export const FILE_START: Span = { start: 0, end: 0 };

export const spanOf = ({ start, end }: Span): Span => ({ start, end });

export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** The index of the last item whose key is at most `target`, in a list sorted by that key; 0 if there is none. */
export function lastAtOrBefore<Item>(items: readonly Item[], target: number, key: (item: Item) => number): number {
  let low = 0;
  let high = items.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (key(items[middle]) <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}
