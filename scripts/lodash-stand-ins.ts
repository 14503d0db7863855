/**
 * What Chevrotain's parser calls of lodash, for the arguments that it gives: arrays, and plain objects as tables. The
 * build puts this file in the place of `lodash-es`, and fails if Chevrotain imports a name that is not here.
 */
type Collection<Item> = readonly Item[] | Readonly<Record<string, Item>> | undefined;
type Test<Item> = (item: Item, index: number) => boolean;

export const { assign } = Object;
export const { isArray } = Array;
export const isFunction = (value: unknown): boolean => typeof value === "function";
export const isObject = (value: unknown): boolean => Object(value) === value;
export const isRegExp = (value: unknown): boolean => value instanceof RegExp;
export const isString = (value: unknown): boolean => typeof value === "string";
export const isUndefined = (value: unknown): boolean => value === undefined;

export const has = (object: object | undefined, key: string): boolean => Object.hasOwn(object ?? {}, key);
export const clone = (value: object): object => (isArray(value) ? value.slice() : { ...value });
export const defaults = (object: object, fallbacks: object): object => ({ ...fallbacks, ...object });

export function pickBy(object: object, test: (value: unknown) => boolean): object {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => test(value)));
}

export function values<Item>(items: Collection<Item>): Item[] {
  return Object.values(items ?? []);
}

export function isEmpty(items: Collection<unknown>): boolean {
  return (isArray(items) ? items : values(items)).length === 0;
}

export function forEach<Item>(items: Collection<Item>, visit: (item: Item, key: number | string) => void): void {
  if (isArray(items)) items.forEach(visit);
  else for (const [key, item] of Object.entries(items ?? {})) visit(item, key);
}

export function reduce<Item, Total>(items: Item[], step: (total: Total, item: Item) => Total, start: Total): Total {
  return items.reduce(step, start);
}

export const map = <Item, Result>(items: Item[], change: (item: Item) => Result): Result[] => items.map(change);
export const every = <Item>(items: Item[], test: Test<Item>): boolean => items.every(test);
export const some = <Item>(items: Item[], test: Test<Item>): boolean => items.some(test);
export const includes = <Item>(items: Item[], item: Item): boolean => items.includes(item);
export const first = <Item>(items: Item[]): Item | undefined => items[0];
export const last = <Item>(items: Item[]): Item | undefined => items.at(-1);
export const drop = <Item>(items: Item[], count: number = 1): Item[] => items.slice(count);
export const dropRight = <Item>(items: Item[]): Item[] => items.slice(0, -1);
export const compact = <Item>(items: Item[]): Item[] => items.filter(Boolean);
export const flatten = <Item>(items: Item[][]): Item[] => items.flat();
export const uniq = <Item>(items: Item[]): Item[] => [...new Set(items)];
export const difference = <Item>(items: Item[], others: Item[]): Item[] =>
  items.filter((item) => !others.includes(item));

/** Imported only by code that the build leaves out. */
export const flatMap = undefined;
export const groupBy = undefined;
export const upperFirst = undefined;
