import { readFile } from 'node:fs/promises';
import { registerUnavailable, SealedPerson, startService, tooManyMatches, type Gateway } from 'freg-fhir';

/** A register that is one JSON file: a list of person documents as Folkeregisteret sends them. */
function fileGateway(path: string): Gateway {
  async function everyone(): Promise<SealedPerson[]> {
    const text = await readFile(path, 'utf8').catch(() => {
      throw registerUnavailable('the persons file cannot be read');
    });
    return (JSON.parse(text) as unknown[]).map((document) => new SealedPerson(document));
  }

  async function readMany(numbers: readonly string[]): Promise<SealedPerson[]> {
    return (await everyone()).filter((person) => person.numbers.some((number) => numbers.includes(number)));
  }

  return {
    source: 'urn:example:persons-file',
    access: { confidentialParts: true, protectedAddresses: true },
    searchedAddresses: ['bostedsadresse', 'deltBosted', 'oppholdsadresse'],
    searchLimits: 'Everyone in the file is searched.',
    read: async (number) => (await readMany([number]))[0],
    readMany,
    // The service does the matching, so in a small register everyone can be a candidate.
    async search() {
      const candidates = await everyone();
      if (candidates.length > 1000) throw tooManyMatches();
      return candidates;
    },
    checkConnection: async () => void (await everyone()),
  };
}

const gateway = fileGateway(process.env.PERSONS_FILE ?? 'persons.json');
const service = await startService({ env: process.env, gateway });
process.once('SIGTERM', () => void service.stop());
