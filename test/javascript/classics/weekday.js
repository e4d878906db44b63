const isLeap = (year) => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
function weekday(year, month, day) {
  if (month < 3) year -= 1;
  const offset = [0, 3, 2, 5, 0, 3, 5, 1, 4, 6, 2, 4][month - 1];
  const days = year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) + offset + day;
  return ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'][days % 7];
}
print(weekday(2019 + n, 2, 29), isLeap(2019 + n), isLeap(2095 + n));
