const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const OPEN: Record<string, string> = { Mon: '9-17', Tue: '9-17', Wed: '9-17', Thu: '9-21', Fri: '9-17', Sat: '10-16' };

const clock = (hour: number) => new Date(Date.UTC(2000, 0, 1, hour)).toLocaleTimeString('en-GB', { timeStyle: 'short' });

const now = new Date();
const [from, until] = (OPEN[DAYS[now.getUTCDay()]] ?? '0-0').split('-').map(Number);
const hour = now.getUTCHours();
print(<p>{hour >= from && hour < until ? `Open until ${clock(until)}` : 'Closed'}</p>);
