/** Bodies for `$match`, aimed at what differs between two register states. */
import fc from 'fast-check';
import { numbersOf } from './policy-table.js';
import type { Question } from './questions.js';
import { oneOf } from './runs.js';

const isCurrent = ({ erGjeldende }) => erGjeldende === true;
const nameOf = ({ fornavn, etternavn }) => [{ given: [fornavn], family: etternavn }];
const inUse = (person) => person.navn.find(isCurrent);
const birthOf = (person) => person.foedsel.find(isCurrent).foedselsdato ?? '1990';

/** No register finds this by the whole name, so only a question with a place or a full date does. */
const mistyped = (name) => nameOf({ ...name, fornavn: `X${name.fornavn.slice(1)}` });

const placesOf = ({ bostedsadresse = [], oppholdsadresse = [] }) =>
  [...bostedsadresse, ...oppholdsadresse]
    .filter(isCurrent)
    .flatMap((entry) => (entry.vegadresse ?? entry.matrikkeladresse)?.poststed ?? []);
const formerNamesOf = ({ navn }) => navn.filter((entry) => !isCurrent(entry));

/** Each value that a person has in one state and not in the other, which is to say a withheld one. */
function secrets(pairs, valuesOf, keyOf) {
  return pairs.flatMap((pair) =>
    [pair, pair.toReversed()].flatMap(([person, twin]) =>
      valuesOf(person)
        .filter((value) => !valuesOf(twin).map(keyOf).includes(keyOf(value)))
        .map((value) => [person, value]),
    ),
  );
}

export function matchQuestions(first: object[], second: object[]): fc.Arbitrary<Question>[] {
  const pairs = first.map((person, member) => [person, second[member]]);
  const anyOf = (found, fallback) => oneOf(...(found.length > 0 ? found : [[first[0], fallback]]));
  const place = anyOf(
    secrets(pairs, placesOf, ({ postnummer }) => postnummer),
    { postnummer: '0560', poststedsnavn: 'OSLO' },
  );
  const formerName = anyOf(
    secrets(pairs, formerNamesOf, ({ etternavn }) => etternavn),
    inUse(first[0]),
  );
  const postcode = ({ postnummer }) => [{ postalCode: postnummer }];
  const bodies = [
    place.map(([person, at]) => ({
      name: mistyped(inUse(person)),
      birthDate: '1990',
      address: postcode(at),
    })),
    place.map(([person, at]) => ({ name: nameOf(inUse(person)), address: postcode(at) })),
    place.map(([person, at]) => ({ name: nameOf(inUse(person)), address: [{ city: at.poststedsnavn }] })),
    place.map(([person, at]) => ({
      name: nameOf(inUse(person)),
      birthDate: birthOf(person),
      address: postcode(at),
    })),
    place.map(([person, at]) => ({ identifier: [{ value: numbersOf(person)[0] }], address: postcode(at) })),
    formerName.map(([person, name]) => ({ name: nameOf(name), birthDate: birthOf(person) })),
    formerName.map(([person, name]) => ({
      name: nameOf(name),
      identifier: [{ value: numbersOf(person)[0].replace(/.$/, (last) => String((Number(last) + 1) % 10)) }],
    })),
  ];
  return bodies.map((body) =>
    fc
      .tuple(oneOf('Patient', 'Person'), body, oneOf({}, { accept: 'application/fhir+xml' }))
      .map(([type, elements, headers]): Question => ({
        type,
        how: '$match',
        parameters: [],
        headers,
        resource: { resourceType: type, ...elements },
      })),
  );
}
