const OPERATIONS = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b };
function evaluate(expression) {
  const stack = [];
  for (const token of expression.split(' ')) {
    if (!Object.hasOwn(OPERATIONS, token)) stack.push(Number(token));
    else stack.push(OPERATIONS[token](...stack.splice(-2)));
  }
  return stack[0];
}
print(evaluate(`${n} 1 2 + 4 * + 3 -`));
