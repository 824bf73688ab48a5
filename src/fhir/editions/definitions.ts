/**
 * The elements of R4's types, in the order that XML needs. `npm run generate:definitions` makes the table
 * from HL7's definitions, for the resources that scripts/definitions.ts lists and the data types in them.
 */
import { createRequire } from 'node:module';

export interface ElementDefinition {
  /** As in JSON and XML, so each type of a choice is an element of its own, such as `valueString`. */
  readonly name: string;
  /** A type's name, or a path such as `#Bundle.link` when the element has the same children as that one. */
  readonly type: string;
  readonly repeats?: boolean;
  /** For a choice, it means that one of its types must be given. */
  readonly required?: boolean;
  /** The stem of a choice, such as `value`. */
  readonly choice?: string;
  /** The value set that a code must come from. A binding that is only advice is left out. */
  readonly valueSet?: string;
  /** The resource types that a Reference may lead to. Absent for any. */
  readonly targets?: readonly string[];
  /** Only on an element that is defined in place, such as `Patient.contact`. `childrenOf` works for all. */
  readonly children?: readonly ElementDefinition[];
}

interface TableFile {
  readonly resourceTypes: readonly string[];
  readonly types: Readonly<Record<string, readonly ElementDefinition[]>>;
  readonly valueSets: Readonly<Record<string, readonly string[]>>;
}

/** Maps, since a name from a request, such as `constructor`, must not find what every object inherits. */
interface Table {
  readonly resourceTypes: ReadonlySet<string>;
  readonly types: ReadonlyMap<string, readonly ElementDefinition[]>;
  readonly valueSets: ReadonlyMap<string, readonly string[]>;
}

let loaded: Table | undefined;

/** Read at first use, since a look-up that is answered in JSON does not need it. */
function table(): Table {
  if (loaded === undefined) {
    const file = createRequire(import.meta.url)('./r4-definitions.json') as TableFile;
    loaded = {
      resourceTypes: new Set(file.resourceTypes),
      types: new Map(Object.entries(file.types)),
      valueSets: new Map(Object.entries(file.valueSets)),
    };
  }
  return loaded;
}

/** True for every resource of R4, also those whose elements are not in the table. */
export function isResourceType(name: string): boolean {
  return table().resourceTypes.has(name);
}

/** Whether the table has the elements of this type. */
export function hasDefinition(name: string): boolean {
  return table().types.has(name);
}

export function isPrimitive({ type }: ElementDefinition): boolean {
  return /^[a-z]/.test(type);
}

/** Throws for a type that is not in the table, which would otherwise be written as an empty XML element. */
export function elementsOfType(name: string): readonly ElementDefinition[] {
  const elements = table().types.get(name);
  if (elements === undefined)
    throw new Error('A FHIR type is missing from the list in scripts/definitions.ts');
  return elements;
}

/** The elements inside an element that is neither a primitive nor a resource. */
export function childrenOf(element: ElementDefinition): readonly ElementDefinition[] {
  if (element.children) return element.children;
  if (!element.type.startsWith('#')) return elementsOfType(element.type);
  const [type = '', ...path] = element.type.slice(1).split('.');
  return path.reduce(
    (elements, step) => elements.find(({ name }) => name === step)?.children ?? [],
    elementsOfType(type),
  );
}

/** The names that `_elements` takes. A choice is named once, by its stem: `deceased`. */
export function topLevelNames(type: string, elementsOf = elementsOfType): string[] {
  return [...new Set(elementsOf(type).map(({ name, choice }) => choice ?? name))];
}

/** The codes that an element may have. Undefined when R4 does not list them, as for media types. */
export function requiredCodes({ valueSet }: ElementDefinition): readonly string[] | undefined {
  return valueSet === undefined ? undefined : table().valueSets.get(valueSet);
}
