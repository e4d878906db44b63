function push(heap, value) {
  let at = heap.push(value) - 1;
  while (at > 0 && heap[(at - 1) >> 1] > heap[at]) {
    const parent = (at - 1) >> 1;
    [heap[parent], heap[at]] = [heap[at], heap[parent]];
    at = parent;
  }
}
function take(heap) {
  const [least] = heap;
  const last = heap.pop();
  if (heap.length > 0) heap[0] = last;
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (heap[child + 1] < heap[child]) child++;
    if (heap[at] <= heap[child]) break;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
  return least;
}
const heap = [];
[n, 3, m, 11, z].forEach((value) => push(heap, value));
while (heap.length) print(take(heap), ' ');
