/** Keeps `Person.link` to the Practitioner and Patient who have the Person's number. */
import type { Person, PersonLink } from 'fhir/r4.js';
import { nonEmpty } from '../../fhir/optional.js';
import type { Finder } from './finder.js';
import type { Instance } from './instance.js';
import { targetOf } from './reference-targets.js';
import { numbersOf, type Stored } from './resources.js';
import { numberTerm } from './terms.js';

function leadsTo({ target }: PersonLink, id: string, base: string): boolean {
  return targetOf(target.reference, base)?.id === id;
}

/** A client's own link to one of those roles keeps all that it says, except its assurance. */
export async function withRoleLinks(instance: Instance, person: Person): Promise<Person> {
  let links = person.link ?? [];
  for (const type of ['Practitioner', 'Patient'] as const) {
    for (const { id } of await instance.withAnyOf(type, numbersOf(person).map(numberTerm))) {
      const isToRole = (link: PersonLink): boolean => leadsTo(link, id, instance.base);
      if (!links.some(isToRole)) links = [...links, { target: { reference: `${type}/${id}` } }];
      links = links.map((link) => (isToRole(link) ? { ...link, assurance: 'level3' } : link));
    }
  }
  return { ...person, link: nonEmpty(links) };
}

/** After a Practitioner or Patient is stored, updates the Persons whose number it has gained or lost. */
export async function relinkPersons(
  instance: Instance,
  finder: Finder,
  role: Stored,
  source: string,
  previous?: Stored,
): Promise<Stored[]> {
  const now = numbersOf(role);
  const before = previous ? numbersOf(previous) : [];
  const changed = [...now, ...before].filter((number) => now.includes(number) !== before.includes(number));
  const saved: Stored[] = [];
  for (const row of await instance.withAnyOf('Person', changed.map(numberTerm))) {
    finder.countAsRead(row);
    const person = await instance.current<Person>(row);
    const isLost = !numbersOf(person).some((number) => now.includes(number));
    const link = person.link?.filter((each) => !(isLost && leadsTo(each, role.id, instance.base)));
    saved.push(await instance.save(await withRoleLinks(instance, { ...person, link }), source, person));
  }
  return saved;
}
