import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { indexStructureDefinitionBundle, isDataTypeLoaded, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { kept } from './kept.js';
import { available, REFERENCE } from './needs.js';

/** FHIR's JSON has no empty string, list or object, and null only to keep `line` and `_line` in step. Medplum allows some. */
function emptiness(value: unknown, path: string): string[] {
  if (typeof value === 'string') return value.trim() ? [] : [`${path}: empty string`];
  if (value === null) return /\.(_\w+|given|line|prefix|suffix)\.\d+$/.test(path) ? [] : [`${path}: null`];
  if (typeof value !== 'object') return [];
  const entries = Object.entries(value);
  return entries.length === 0
    ? [`${path}: empty`]
    : entries.flatMap(([key, each]) => emptiness(each, `${path}.${key}`));
}

/** What is wrong with a resource by base R4. */
export function r4Faults(resource): string[] {
  if (!isDataTypeLoaded('Person')) {
    for (const file of ['profiles-types', 'profiles-resources'])
      indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
  }
  try {
    validateResource(resource);
    return emptiness(resource, resource.resourceType);
  } catch (error) {
    const issues = error.outcome?.issue.filter(({ severity }) => severity === 'error');
    return issues?.map((issue) => `${issue.expression}: ${issue.details?.text}`) ?? [error.message];
  }
}

const checker = join(REFERENCE, 'grunndata/check/check-profile.mjs');

/** Guard each use of `profileFaults` with this. It fails in CI, and elsewhere says what is skipped. */
export const hasProfiles = () => available(existsSync(checker), 'the official profiles (REFERENCE_DIR)');

const official = existsSync(checker) && (await kept(checker, () => import(/* @vite-ignore */ checker)));

const readDefinition = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

const OWN_EXTENSIONS = new Map(
  readdirSync('profiles')
    .filter((file) => file.startsWith('StructureDefinition-'))
    .map((file) => readDefinition(`profiles/${file}`))
    .filter(({ type }) => type === 'Extension')
    .map((definition) => [definition.url, definition]),
);

function ownExtensionFaults(extension, host: string): string[] {
  const { id, context, differential } = OWN_EXTENSIONS.get(extension.url);
  const [{ code }] = differential.element.find(({ path }) => path === 'Extension.value[x]').type;
  const hosts = context.map(({ expression }) => expression.split('.').at(-1).toLowerCase());
  const isRight = hosts.includes(host) && `value${code[0].toUpperCase()}${code.slice(1)}` in extension;
  return isRight ? [] : [`${host}: ${id} is not as its definition says`];
}

/**
 * The profiles are open to other extensions, but the checker refuses any that it does not know. So ours are checked
 * against our own definitions, and taken out.
 */
function withoutOwnExtensions(value, faults: string[], host = '') {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => withoutOwnExtensions(each, faults, host));
  const entries = Object.entries(value).flatMap(([key, child]) => {
    if (key !== 'extension') return [[key, withoutOwnExtensions(child, faults, key)]];
    const own = child.filter(({ url }) => OWN_EXTENSIONS.has(url));
    faults.push(...own.flatMap((extension) => ownExtensionFaults(extension, host)));
    const others = child.filter((extension) => !own.includes(extension));
    return own.length > 0 && others.length === 0 ? [] : [[key, others]];
  });
  return Object.fromEntries(entries);
}

/** Grunndata defined this extension for Person alone. A Patient must carry the warning all the same. */
const FALSE_PATIENT = /^(?!Person\b).*modifierExtension\(gd-fake-identity\).*extension not allowed here/;

let noBasisPatient;

/**
 * The checker takes a Patient for plain R4, and checks no-basis's extensions wherever they stand. What the profile adds
 * to that is its slices of `identifier`, and one municipality to an address.
 */
function noBasisFaults({ meta, identifier = [], address = [], contact = [] }): string[] {
  noBasisPatient ??= readDefinition(join(REFERENCE, 'fhir/data/StructureDefinition-no-basis-Patient.json'));
  const { url, differential } = noBasisPatient;
  const systems = differential.element
    .filter(({ path }) => path === 'Patient.identifier.system')
    .map(({ fixedUri }) => fixedUri);
  const addresses = [...address, ...contact.flatMap((each) => each.address ?? [])];
  return [
    !meta?.profile?.includes(url) && `meta.profile: must name ${url}`,
    identifier.some(({ system, value }) => !systems.includes(system) || !value) &&
      'identifier: fits no slice',
    addresses.some(({ _district }) => _district?.extension.length > 1) && 'address: two municipalities',
  ].filter(Boolean);
}

/** What is wrong by base R4, the official Grunndata profiles and no-basis-Patient. */
export function profileFaults(resource): string[] {
  if (!official) throw new Error('The official profiles are absent. Guard this check with hasProfiles().');
  const patients = [resource, ...(resource.entry ?? []).map((entry) => entry.resource)].filter(
    (each) => each?.resourceType === 'Patient',
  );
  const faults = patients.flatMap(noBasisFaults);
  const found = official.checkProfile(withoutOwnExtensions(resource, faults));
  return [...faults, ...found.filter((fault) => !FALSE_PATIENT.test(fault))];
}
