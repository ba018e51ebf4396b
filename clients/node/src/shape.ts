export type Guard<T> = (value: unknown) => value is T;
export type Guarded<G> = G extends Guard<infer T> ? T : never;

export const string = (value: unknown) => typeof value === "string";
export const boolean = (value: unknown) => typeof value === "boolean";
export const integer = (value: unknown): value is number => Number.isInteger(value);
export const count = (value: unknown): value is number => integer(value) && value >= 0;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function optional<T>(guard: Guard<T>): Guard<T | null | undefined> {
  return (value): value is T | null | undefined => value == null || guard(value);
}

export function list<T>(guard: Guard<T>): Guard<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(guard);
}

export function map<T>(guard: Guard<T>): Guard<Record<string, T>> {
  return (value): value is Record<string, T> => isObject(value) && Object.values(value).every(guard);
}

/** Other fields are let through, so that a later Keydesk can add some. */
export function object<T>(fields: { [Name in keyof T]: Guard<T[Name]> }): Guard<T> {
  return (value): value is T =>
    isObject(value) && Object.entries<Guard<unknown>>(fields).every(([name, guard]) => guard(value[name]));
}

/** Gives nothing unless the bytes are UTF-8 JSON of that shape. */
export function parse<T>(json: Uint8Array, guard: Guard<T>): T | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(json));
    return guard(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
