/** The parts of the follower that need no running service. */
import { hash } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import * as FIELDS from '../../src/disclosure/fields.js';
import { SealedPerson } from '../../src/disclosure/seal.js';
import { keyRing } from '../../src/platform/service-keys.js';
import { createFingerprints } from '../../src/watch/fingerprint.js';
import { createLease } from '../../src/watch/follower/lease.js';
import { engines, freshDatabase, openDatabase } from '../support/databases.js';

const keys = keyRing([Buffer.alloc(32, 1)], 'watch');
const NO_RIGHTS = {
  legalBasis: false,
  protectedAddress: false,
  access: { confidentialParts: true, protectedAddresses: true },
};
const openView = (document) => new SealedPerson(document).discloseTo(NO_RIGHTS, 'none', new Map()).person;

describe('a fingerprint', () => {
  const { number } = cast.ordinary;
  const person = openView({
    identifikasjonsnummer: [{ erGjeldende: true, foedselsEllerDNummer: number }],
    navn: [{ erGjeldende: true, fornavn: 'KARI', etternavn: 'PRØVE' }],
    postadresse: [
      {
        erGjeldende: true,
        adressegradering: 'ugradert',
        postadresseIFrittFormat: { adresselinje: ['A', 'B'] },
      },
    ],
  });
  const fingerprints = createFingerprints(keys);
  const stored = fingerprints.of(number, person).text;
  const withName = (more) => ({
    ...person,
    parts: { ...person.parts, navn: [{ ...person.parts.navn[0], ...more }] },
  });

  it('is taken as stored ones were, of the same fields', () => {
    const advice =
      'Stored fingerprints would all differ. List the new fields in LATER_FIELDS of src/watch/fingerprint.ts';
    const { METADATA, PART_FIELDS, ADDRESS_FIELDS, SHIELDED_FIELDS, FORWARDING_BOX_FIELDS } = FIELDS;
    const fields = JSON.stringify([
      METADATA,
      PART_FIELDS,
      ADDRESS_FIELDS,
      SHIELDED_FIELDS,
      FORWARDING_BOX_FIELDS,
    ]);
    expect([stored, hash('sha256', fields)], advice).toMatchInlineSnapshot(`
      [
        "1-8397f12b VLr0EW1Lm7f nt7QUxvOpYz tUpRP8Ki5JE Zg2yff91tYT qQKDTDhaqMW S+OrpfMdfCJ Oq7j4EfOmKR ozURy+U76BS",
        "3a1c5355ee80c21c65380e7876ee979343aac880911826213c18589463cc25ce",
      ]
    `);
  });

  it('of an earlier format is compared without the fields that came later', () => {
    const later = createFingerprints(keys, [['kallenavn']]);
    const changes = (more, since = stored) => later.of(number, withName(more)).changesSince(since);
    expect(changes({ kallenavn: 'K' })).toEqual([]);
    expect(changes({ kallenavn: 'K', fornavn: 'KAREN' })).toEqual(['name']);
    const renewed = later.of(number, withName({ kallenavn: 'K' })).text;
    expect(changes({ kallenavn: 'L' }, renewed)).toEqual(['name']);
    expect(fingerprints.canCompare(renewed)).toBe(false);
  });

  it('heeds the order of the lines in an address', () => {
    const [address] = structuredClone(person.addresses);
    address.entry.postadresseIFrittFormat.adresselinje.reverse();
    expect(fingerprints.of(number, { ...person, addresses: [address] }).changesSince(stored)).toEqual([
      'address',
    ]);
  });

  it('has nothing in common with that of another member with the same facts', () => {
    const [, ...digests] = fingerprints.of(cast.child.number, person).text.split(' ');
    expect(digests.filter((digest) => stored.includes(digest))).toEqual([]);
  });
});

it.each(engines)('on %s, a replica that has lost the lease can store nothing more', async (engine) => {
  const store = await openDatabase(await freshDatabase(engine));
  onTestFinished(() => store.close());
  const [one, other] = [1, 2].map(() =>
    createLease({ store, fingerprints: createFingerprints(keys), pollMs: 600_000 }),
  );
  const done = [];
  await one.hold(async (term) => {
    await other.hold(async () => void done.push('while it is held'));
    await store.db
      .updateTable('watch_feed')
      .set({ lease_until: new Date(0).toISOString() })
      .execute();
    await other.hold((term) => term.save({ name: 'new' }));
    await term.save({ name: 'old' }, async () => void done.push('after it was lost'));
  });
  await other.giveUp();
  await one.hold(async ({ state }) => void done.push(state.name));
  expect(done).toEqual(['new']);
});
