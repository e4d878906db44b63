/** The built-ins that would tell of the machine, as they are where local time is UTC and the locale is `en-US`. */

import { brandName, hostCall } from "../state/images.js";
import type { Native } from "../state/places.js";
import type { Value } from "../state/values.js";
import { isMissing, isObject } from "../state/values.js";

type Run = NonNullable<Native["run"]>;

const LOCALE = "en-US";

/** It comes last, so it also stands in for one that the engine lacks. */
const withLocale = (locales: Value): string[] => [...Intl.getCanonicalLocales(locales as string), LOCALE];

function withZone(options: Value): Value {
  if (options === null) return options;
  const given = Object(options);
  return Object.create(given, { timeZone: { value: given.timeZone ?? "UTC" } });
}

const ISO_DATE = /^(?:\d{4}|[-+]\d{6})(?:-\d\d(?:-\d\d)?)?$/;
const ISO_LOCAL_TIME = /^(?:\d{4}|[-+]\d{6})(?:-\d\d(?:-\d\d)?)?T[\d:.]+$/i;
const HAS_ZONE = /(?<![a-z])(?:Z|UTC?|GMT|[ECMP][SD]T)(?![a-z])|:\d+(?:\.\d+)?\s*(?:[AP]M\s*)?[-+]\d/i;

function parseDate(text: string): number {
  if (ISO_LOCAL_TIME.test(text)) return Date.parse(`${text}Z`);
  // The zone goes before a bracket that is left open, since the engine skips what is in brackets.
  const bare = text.replace(/\([^()]*(?:\)|$)/g, " ");
  return Date.parse(ISO_DATE.test(text) || HAS_ZONE.test(bare) ? text : `${bare} UTC`);
}

function timeOf(given: Value[]): Value {
  if (given.length > 1) return Reflect.apply(Date.UTC, undefined, given);
  const [value] = given;
  if (brandName(value) === "Date") return value;
  const primitive = isObject(value) ? primitiveOf(value) : value;
  return typeof primitive === "string" ? parseDate(primitive) : primitive;
}

/** JavaScript's ToPrimitive without a hint, which no operator gives by itself. */
function primitiveOf(object: object): Value {
  const own: Value = Reflect.get(object, Symbol.toPrimitive);
  const result = isMissing(own)
    ? hostCall(Date.prototype, Symbol.toPrimitive as never, object, "number")
    : Reflect.apply(own as () => Value, object, ["default"]);
  if (isObject(result)) throw new TypeError("Cannot convert object to primitive value");
  return result;
}

function dateText(date: Value, parts: string): string {
  const utc = String(hostCall(Date.prototype, "toUTCString", date));
  const [weekday, day, month, year, time] = utc.replace(",", "").split(" ");
  const texts = [
    parts !== "Time" && `${weekday} ${month} ${day} ${year}`,
    parts !== "Date" && `${time} GMT+0000 (Coordinated Universal Time)`,
  ];
  return time ? texts.filter(Boolean).join(" ") : utc;
}

function ofDate(name: string, run: Run): Run | undefined {
  const call = (other: string, date: Value, args: Value[] = []): Value =>
    Reflect.apply(Reflect.get(Date.prototype, other), date, args);
  const [, verb, unit] = /^(get|set)(FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds)$/.exec(name) ?? [];
  const parts = /^to(Date|Time|)String$/.exec(name)?.[1];
  if (verb) return (date, args) => call(`${verb}UTC${unit}`, date, args);
  if (parts !== undefined) return (date) => dateText(date, parts);
  if (name === "getTimezoneOffset") return (date) => Math.abs((call("getTime", date) as number) * 0);
  if (name === "getYear") return (date) => (call("getUTCFullYear", date) as number) - 1900;
  if (name === "setYear")
    return (date, [year]) => call("setUTCFullYear", date, [new Date(Date.UTC(year as number)).getUTCFullYear()]);
  return name.startsWith("toLocale")
    ? (date, [locales, options]) => run(date, [withLocale(locales), withZone(options)], undefined)
    : undefined;
}

/** The prototype of regexes is told from any other object by its identity. */
const ofRegexGetter =
  (name: string, run: Run): Run =>
  (receiver, args) => {
    const isPrototype =
      isObject(receiver) &&
      !brandName(receiver) &&
      Object.hasOwn(receiver, Symbol.matchAll) &&
      Object.hasOwn(receiver, "dotAll");
    return run(isPrototype && name !== "flags" ? RegExp.prototype : receiver, args, undefined);
  };

export function neutralVersionOf(path: string, run: Run): Run | undefined {
  if (path.startsWith("Date.prototype.")) return ofDate(path.slice("Date.prototype.".length), run);
  if (path.startsWith("RegExp.prototype.get ")) return ofRegexGetter(path.slice("RegExp.prototype.get ".length), run);
  if (path === "Date") return (_, args, newTarget) => run(undefined, [timeOf(args)], newTarget);
  if (path === "Date.parse") return (_, [text]) => parseDate(`${text}`);
  if (path === "String.prototype.localeCompare")
    return (text, [other, locales, options]) =>
      run(text, [other, locales === undefined ? LOCALE : withLocale(locales), options], undefined);
  const isLocalized =
    /^(?:Collator|\w+Format|DisplayNames|PluralRules|Segmenter)$|^(?!Object)\w+\.prototype\.toLocale/.test(path);
  return isLocalized
    ? (receiver, [locales, options], newTarget) =>
        run(
          receiver,
          [
            locales === undefined ? LOCALE : withLocale(locales),
            path === "DateTimeFormat" ? withZone(options) : options,
          ],
          newTarget,
        )
    : undefined;
}
