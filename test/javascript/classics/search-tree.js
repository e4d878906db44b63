function insert(node, key) {
  if (node === null) return { key, left: null, right: null };
  if (key < node.key) node.left = insert(node.left, key);
  else node.right = insert(node.right, key);
  return node;
}
const inOrder = (node) => (node ? [...inOrder(node.left), node.key, ...inOrder(node.right)] : []);
print(inOrder([2, n, m, z, 9].reduce((tree, key) => insert(tree, key), null)));
