/** `strftime` as glibc has it in the C locale, in UTC. */

const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAY = 86_400_000;
const MOST_WIDTH = 1024;

const COMPOSITES: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  x: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
};
/** The conversions that take each modifier. It changes nothing in this locale. */
const MODIFIED: Readonly<Record<string, RegExp>> = { E: /[^aAbBdDeFgGhHIjklmMSUVwW]/, O: /[^aAcDFxXY]/, "": /./ };

const dayOfYear = (date: Date): number => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY);
const daysSinceMonday = (date: Date): number => (date.getUTCDay() + 6) % 7;
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (date: Date): Date => new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY);

const NUMBERS: Readonly<Record<string, [value: (date: Date) => number, width: number, pad?: " "]>> = {
  C: [(date) => Math.floor(date.getUTCFullYear() / 100), 2],
  d: [(date) => date.getUTCDate(), 2],
  e: [(date) => date.getUTCDate(), 2, " "],
  g: [(date) => thursdayOf(date).getUTCFullYear() % 100, 2],
  G: [(date) => thursdayOf(date).getUTCFullYear(), 1],
  H: [(date) => date.getUTCHours(), 2],
  I: [(date) => date.getUTCHours() % 12 || 12, 2],
  j: [(date) => dayOfYear(date) + 1, 3],
  k: [(date) => date.getUTCHours(), 2, " "],
  l: [(date) => date.getUTCHours() % 12 || 12, 2, " "],
  m: [(date) => date.getUTCMonth() + 1, 2],
  M: [(date) => date.getUTCMinutes(), 2],
  S: [(date) => date.getUTCSeconds(), 2],
  u: [(date) => date.getUTCDay() || 7, 1],
  U: [(date) => Math.floor((dayOfYear(date) + 7 - date.getUTCDay()) / 7), 2],
  V: [(date) => Math.floor(dayOfYear(thursdayOf(date)) / 7) + 1, 2],
  w: [(date) => date.getUTCDay(), 1],
  W: [(date) => Math.floor((dayOfYear(date) + 7 - daysSinceMonday(date)) / 7), 2],
  y: [(date) => date.getUTCFullYear() % 100, 2],
  Y: [(date) => date.getUTCFullYear(), 1],
};

const WORDS: Readonly<Record<string, (date: Date) => string>> = {
  a: (date) => DAYS[date.getUTCDay()].slice(0, 3),
  A: (date) => DAYS[date.getUTCDay()],
  b: (date) => MONTHS[date.getUTCMonth()].slice(0, 3),
  h: (date) => MONTHS[date.getUTCMonth()].slice(0, 3),
  B: (date) => MONTHS[date.getUTCMonth()],
  p: (date) => (date.getUTCHours() < 12 ? "AM" : "PM"),
  P: (date) => (date.getUTCHours() < 12 ? "am" : "pm"),
  s: (date) => String(date.getTime() / 1000),
  n: () => "\n",
  t: () => "\t",
  z: () => "+0000",
  Z: () => "GMT",
  "%": () => "%",
};

function withCase(word: string, letter: string, flags: string): string {
  const swaps = flags.includes("#");
  if (letter === "P" || (swaps && "pZ".includes(letter))) return word.toLowerCase();
  return flags.includes("^") || (swaps && "aAbBh".includes(letter)) ? word.toUpperCase() : word;
}

export function strftime(format: string, date: Date): string {
  return format.replace(
    /%([-_0^#]*)(\d*)([EO]?)(.?)/gs,
    (whole, flags: string, digits: string, modifier: string, letter: string) => {
      const width = Math.min(Number(digits), MOST_WIDTH);
      const padding = flags.match(/[-_0]/g)?.at(-1);
      const isAllowed = MODIFIED[modifier].test(letter);
      if (isAllowed && letter in NUMBERS) {
        const [value, least, usual = "0"] = NUMBERS[letter];
        const pad = padding === undefined ? usual : padding === "0" ? "0" : " ";
        return String(value(date)).padStart(padding === "-" ? width : Math.max(width, least), pad);
      }
      const word = isAllowed
        ? letter in COMPOSITES
          ? strftime(COMPOSITES[letter], date)
          : WORDS[letter]?.(date)
        : undefined;
      return withCase(word ?? whole, word === undefined ? "?" : letter, flags).padStart(
        width,
        padding === "0" ? "0" : " ",
      );
    },
  );
}
