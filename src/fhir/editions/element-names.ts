import type { ElementDefinition } from './definitions.js';

export type Elements = readonly ElementDefinition[];
export type JsonObject = Record<string, unknown>;

const positions = new WeakMap<Elements, ReadonlyMap<string, number>>();

/** Each element's place in the list, by its name. It is worked out once for each list. */
function positionsIn(elements: Elements): ReadonlyMap<string, number> {
  const byName = positions.get(elements) ?? new Map(elements.map(({ name }, index) => [name, index]));
  positions.set(elements, byName);
  return byName;
}

export function elementNamed(elements: Elements, name: string): ElementDefinition | undefined {
  const index = positionsIn(elements).get(name);
  return index === undefined ? undefined : elements[index];
}

/** The elements of a data type that XML writes as attributes. An attribute cannot have extensions. */
export function attributesOf(type: string): readonly string[] {
  return type === 'Extension' ? ['id', 'url'] : ['id'];
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The elements that an object has, in XML's order. It goes by the object's keys, since these are far fewer. */
export function presentIn(json: JsonObject, elements: Elements): ElementDefinition[] {
  const byName = positionsIn(elements);
  const found = new Set<number>();
  for (const [key, value] of Object.entries(json)) {
    const index = value === undefined ? undefined : byName.get(key.startsWith('_') ? key.slice(1) : key);
    if (index !== undefined) found.add(index);
  }
  return [...found].sort((a, b) => a - b).flatMap((index) => elements[index] ?? []);
}

/** One value of an element. A primitive can lack either part. */
export interface Occurrence {
  readonly value?: unknown;
  /** A primitive's id and extensions, which JSON keeps under a twin key such as `_birthDate`. */
  readonly twin?: JsonObject;
}

export function occurrencesOf(json: JsonObject, { name }: ElementDefinition): Occurrence[] {
  const values = [json[name]].flat();
  const twins = [json[`_${name}`]].flat() as (JsonObject | null | undefined)[];
  return (values.length < twins.length ? twins : values).map((_, index) => ({
    value: values[index] ?? undefined,
    twin: twins[index] ?? undefined,
  }));
}

/** What the names of an element's children follow, such as `HumanName` or `Patient.contact`. */
export function pathInside(parent: string, { name, type, children }: ElementDefinition): string {
  return children ? `${parent}.${name}` : type.replace('#', '');
}
