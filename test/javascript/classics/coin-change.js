function fewestCoins(coins, amount) {
  const fewest = new Array(amount + 1).fill(Infinity);
  fewest[0] = 0;
  for (const coin of coins) for (let sum = coin; sum <= amount; sum++) fewest[sum] = Math.min(fewest[sum], fewest[sum - coin] + 1);
  return fewest[amount] === Infinity ? -1 : fewest[amount];
}
print(fewestCoins([1, 3, 4], n + 1), fewestCoins([2], n));
