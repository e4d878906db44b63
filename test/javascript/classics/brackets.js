function isBalanced(text) {
  const openers = { ')': '(', ']': '[', '}': '{' };
  const open = [];
  for (const character of text) {
    if ('([{'.includes(character)) open.push(character);
    else if (character in openers && open.pop() !== openers[character]) return false;
  }
  return open.length === 0;
}
print(isBalanced(`{[${s}]()}`), isBalanced(`(${s}]`), isBalanced(e));
