/** Ways to keep what an edition has no place for. They follow https://hl7.org/fhir/R4/versions.html#extensions */
import type { Rule } from './convert.js';
import { childrenOf } from './definitions.js';
import { elementNamed, occurrencesOf, type JsonObject as Json } from './element-names.js';

/** `path` and `name` are those of the element that the extension stands in for. */
function addExtension(json: Json, path: string, name: string, value: Json): void {
  const url = `http://hl7.org/fhir/4.0/StructureDefinition/extension-${path}.${name}`;
  json.extension = [...((json.extension ?? []) as Json[]), { url, ...value }];
}

/** For elements that the edition lacks, though it has their type. Each goes into HL7's extension for it. */
export function asExtensions(...names: string[]): Rule {
  return (json, path) => {
    for (const name of names.filter((each) => (json[each] ?? json[`_${each}`]) !== undefined)) {
      const element = elementNamed(childrenOf({ name: path, type: `#${path}` }), name);
      if (element === undefined) throw new Error(`R4 has no element ${path}.${name}`);
      const key = `value${element.type.charAt(0).toUpperCase()}${element.type.slice(1)}`;
      for (const { value, twin } of occurrencesOf(json, element))
        addExtension(json, path, name, { [key]: value, [`_${key}`]: twin });
      Reflect.deleteProperty(json, name);
      Reflect.deleteProperty(json, `_${name}`);
    }
  };
}

/** For codes that the edition lacks. The element gets the nearest one, and R4's own goes into HL7's extension for it. */
export function nearestCodes(name: string, nearest: Readonly<Record<string, string>>): Rule {
  return (json, path) => {
    const code = json[name];
    if (typeof code !== 'string' || !Object.hasOwn(nearest, code)) return;
    json[name] = nearest[code];
    addExtension(json, path, name, { valueCode: code });
  };
}

/** For a Meta. A profile is written for one edition, so the claim would be false in another. */
export const noProfile: Rule = (meta) => {
  delete meta.profile;
};
