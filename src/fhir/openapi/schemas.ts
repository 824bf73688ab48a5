/** JSON schemas for FHIR's types, made from the table of R4's elements. Only those that are referred to are made. */
import {
  childrenOf,
  elementsOfType,
  isPrimitive,
  isResourceType,
  requiredCodes,
  type ElementDefinition,
} from '../editions/definitions.js';
import type { FilledElements } from '../rest/endpoint.js';

export type Schema = Readonly<Record<string, unknown>>;

/** A resource type under the name of its schema. */
export interface NamedResource {
  readonly type: string;
  readonly name: string;
  /** Absent when it can have any of R4's elements. */
  readonly elements?: FilledElements;
}

const JSON_TYPES: Readonly<Record<string, string>> = {
  boolean: 'boolean',
  decimal: 'number',
  integer: 'integer',
  positiveInt: 'integer',
  unsignedInt: 'integer',
};

const pathOf = (name: string): string => `#/components/schemas/${name}`;
const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const listOf = (items: Schema): Schema => ({ type: 'array', items });

export class Schemas {
  readonly #made = new Map<string, Schema>();

  /** For `components.schemas`. */
  all(): Record<string, Schema> {
    return Object.fromEntries([...this.#made].sort(([a], [b]) => a.localeCompare(b, 'en')));
  }

  anyResource(): Schema {
    return this.#named('Resource', () => ({
      type: 'object',
      description: 'Any FHIR resource.',
      required: ['resourceType'],
      properties: { resourceType: { type: 'string' } },
      additionalProperties: true,
    }));
  }

  resource({ type, name, elements }: NamedResource): Schema {
    return this.#named(name, () => {
      const filled = elements && [...elements.always, ...elements.sometimes];
      const own = elementsOfType(type).filter((element) => filled?.includes(element.name) ?? true);
      return this.#object(type, own, elements?.always);
    });
  }

  /** One of these, told apart by `resourceType`. */
  oneOf(resources: readonly NamedResource[]): Schema {
    const [only, ...others] = resources.map((resource) => this.resource(resource));
    if (only === undefined) return this.anyResource();
    if (others.length === 0) return only;
    const mapping = Object.fromEntries(resources.map(({ type, name }) => [type, pathOf(name)]));
    return { oneOf: [only, ...others], discriminator: { propertyName: 'resourceType', mapping } };
  }

  /** A searchset or a history, whose entries hold these resources. */
  bundle(name: string, resources: readonly NamedResource[]): Schema {
    const entry = (): Schema => ({
      type: 'object',
      required: ['fullUrl', 'resource'],
      properties: {
        fullUrl: { type: 'string' },
        resource: this.oneOf(resources),
        search: this.#inPlace('#Bundle.entry.search'),
        request: this.#inPlace('#Bundle.entry.request'),
        response: this.#inPlace('#Bundle.entry.response'),
      },
    });
    return this.#named(name, () => ({
      type: 'object',
      required: ['resourceType', 'type', 'link'],
      properties: {
        resourceType: { type: 'string', enum: ['Bundle'] },
        type: { type: 'string', enum: ['searchset', 'history'] },
        total: { type: 'integer' },
        link: listOf(this.#inPlace('#Bundle.link')),
        entry: listOf(this.#named(`${name}Entry`, entry)),
      },
    }));
  }

  /** A transaction, or the answer to one, which has its resources unless `Prefer` says otherwise. */
  transaction(name: string, side: 'request' | 'response', resources: readonly NamedResource[]): Schema {
    const entry = (): Schema => ({
      type: 'object',
      required: side === 'request' ? ['request', 'resource'] : ['response'],
      properties: {
        fullUrl: { type: 'string' },
        resource: this.oneOf(resources),
        [side]: this.#inPlace(`#Bundle.entry.${side}`),
      },
    });
    return this.#named(name, () => ({
      type: 'object',
      required: ['resourceType', 'type'],
      properties: {
        resourceType: { type: 'string', enum: ['Bundle'] },
        type: { type: 'string', enum: [side === 'request' ? 'transaction' : 'transaction-response'] },
        entry: listOf(this.#named(`${name}Entry`, entry)),
      },
    }));
  }

  /** The name is taken before the schema is made, since types refer to each other in circles. */
  #named(name: string, make: () => Schema): Schema {
    if (!this.#made.has(name)) {
      this.#made.set(name, {});
      this.#made.set(name, make());
    }
    return { $ref: pathOf(name) };
  }

  /** An element that is defined inside its type: `#Patient.contact` is named `PatientContact`. */
  #inPlace(path: string): Schema {
    const name = path.slice(1).split('.').map(capitalised).join('');
    return this.#named(name, () => this.#object(path.slice(1), childrenOf({ name, type: path })));
  }

  #dataType(type: string): Schema {
    return this.#named(type, () => this.#object(type, elementsOfType(type)));
  }

  #valueOf(element: ElementDefinition, parent: string): Schema {
    const { name, type, children } = element;
    if (isPrimitive(element)) return { type: JSON_TYPES[type] ?? 'string', enum: requiredCodes(element) };
    if (type === 'Resource') return this.anyResource();
    if (children) return this.#inPlace(`#${parent}.${name}`);
    return type.startsWith('#') ? this.#inPlace(type) : this.#dataType(type);
  }

  #object(path: string, elements: readonly ElementDefinition[], always: readonly string[] = []): Schema {
    const isResource = isResourceType(path);
    const properties: Record<string, Schema> = isResource
      ? { resourceType: { type: 'string', enum: [path] } }
      : {};
    for (const element of elements) {
      const { name, repeats } = element;
      const value = this.#valueOf(element, path);
      properties[name] = repeats ? listOf(value) : value;
      if (!isPrimitive(element) || name === 'id') continue;
      // A primitive's extensions stand beside it. In a list, null keeps the two in step.
      const beside = this.#dataType('Element');
      properties[`_${name}`] = repeats ? listOf({ oneOf: [beside, { type: 'null' }] }) : beside;
    }
    const mandatory = elements.filter(({ required, choice }) => required && choice === undefined);
    const required = [
      ...(isResource ? ['resourceType'] : []),
      ...always,
      ...mandatory.map(({ name }) => name),
    ];
    return { type: 'object', required: required.length > 0 ? [...new Set(required)] : undefined, properties };
  }
}
