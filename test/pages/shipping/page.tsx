enum Zone { Home, Europe, World }

const ZONES: Record<string, Zone> = { NL: Zone.Home, BE: Zone.Europe, DE: Zone.Europe, FR: Zone.Europe, ES: Zone.Europe };
const TERMS = [
  { free: 25, days: [1, 2] },
  { free: 49.5, days: [2, 4] },
  { free: 120, days: [5, 10] },
];
const euros = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' });

const { free, days } = TERMS[ZONES[GEO.country_code ?? ''] ?? Zone.World];
print(<p className="shipping">Free from {euros.format(free)}, in {days.join(' to ')} days</p>);
