import { z } from 'zod';
import { dig, InputError } from '../common/input.js';
import { buildPerson, personSpecSchema } from '../persons/builder.js';
import { cast } from '../persons/cast.js';
import { numberOf, numbersOf, refuseRealRelatives, type PersonDocument } from '../persons/document.js';
import { buildFamily, familySpecSchema } from '../persons/family.js';
import { CALLS_KEPT } from '../register/call-log.js';
import { faultSchema } from '../register/faults.js';
import { lifeEventSchema } from '../register/life-events.js';
import { quirksSchema } from '../register/register.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { operation } from './operation.js';

const documentSchema = z
  .record(z.string(), z.unknown())
  .describe("A person in Folkeregisteret's own JSON. Only identifikasjonsnummer is required.");
const personSchema = z.object({ number: z.string(), document: documentSchema });

function personIn({ register }: Sandbox, number: string): z.input<typeof personSchema> {
  const document = register.population.require(number);
  return { number: numberOf(document), document };
}

function add({ register }: Sandbox, documents: PersonDocument[]): string[] {
  documents.forEach(refuseRealRelatives);
  register.addAll(documents);
  return documents.map(numberOf);
}

/** A number that the spec gives is kept even if it is taken, so that adding the person is refused. */
const givesNumber = (spec: unknown): boolean =>
  (dig(spec, 'number') ?? dig(spec, 'fields', 'identifikasjonsnummer')) !== undefined;

/** Builds again until every number that was made is free, since a loaded file may hold any number. */
function withFreeNumbers(
  { register }: Sandbox,
  specs: unknown[],
  build: () => PersonDocument[],
): PersonDocument[] {
  const isTaken = (document: PersonDocument, index: number): boolean =>
    !givesNumber(specs[index]) && register.population.find(numberOf(document)) !== undefined;
  let documents = build();
  while (documents.some(isTaken)) documents = build();
  return documents;
}

export const registerOperations = [
  operation({
    id: 'listCast',
    method: 'get',
    path: '/cast',
    summary: 'The named cast, and what each of them shows.',
    output: z.record(z.string(), z.object({ number: z.string(), shows: z.string() })),
    run: () =>
      Object.fromEntries(Object.entries(cast).map(([name, { number, shows }]) => [name, { number, shows }])),
  }),
  operation({
    id: 'addPersons',
    method: 'post',
    path: '/persons',
    summary: 'Add one register document, or a list of them. All are added, or none.',
    input: z.union([documentSchema, z.array(documentSchema)], {
      error: 'Send a person document, or a list of them.',
    }),
    output: z.object({ numbers: z.array(z.string()) }),
    status: 201,
    run: ({ sandbox, input }) => ({ numbers: add(sandbox, [input].flat()) }),
  }),
  operation({
    id: 'buildPerson',
    method: 'post',
    path: '/persons/build',
    summary: 'Add a person from a few plain facts, with a new synthetic number.',
    input: personSpecSchema,
    output: personSchema,
    status: 201,
    run({ sandbox, input }) {
      const built = withFreeNumbers(sandbox, [input], () => [buildPerson(input)]);
      const [number = ''] = add(sandbox, built);
      return personIn(sandbox, number);
    },
  }),
  operation({
    id: 'buildFamily',
    method: 'post',
    path: '/persons/build-family',
    summary: 'Add parents and children who live together. Answers with the parents first.',
    input: familySpecSchema,
    output: z.object({ numbers: z.array(z.string()) }),
    status: 201,
    run({ sandbox, input }) {
      const family = withFreeNumbers(sandbox, [input.parents, input.children].flat(), () =>
        buildFamily(input),
      );
      return { numbers: add(sandbox, family) };
    },
  }),
  operation({
    id: 'getPerson',
    method: 'get',
    path: '/persons/{number}',
    summary: "The register's whole document, by a current or former number.",
    output: documentSchema,
    run: ({ sandbox, number }) => personIn(sandbox, number).document,
  }),
  operation({
    id: 'replacePerson',
    method: 'put',
    path: '/persons/{number}',
    summary: 'Replace the person with this number, or add them.',
    input: documentSchema,
    run({ sandbox, number, input }) {
      if (!numbersOf(input).includes(number)) {
        throw new InputError("The document's identifikasjonsnummer does not list the number in the path.");
      }
      refuseRealRelatives(input);
      sandbox.register.replace(input);
    },
  }),
  operation({
    id: 'removePerson',
    method: 'delete',
    path: '/persons/{number}',
    summary: 'Remove a person.',
    run: ({ sandbox, number }) => sandbox.register.remove(number),
  }),
  operation({
    id: 'applyLifeEvent',
    method: 'post',
    path: '/persons/{number}/events',
    summary: 'Let something happen to a person. Answers with the person afterwards.',
    input: lifeEventSchema,
    output: personSchema,
    run: ({ sandbox, number, input }) => personIn(sandbox, sandbox.register.apply(number, input)),
  }),
  operation({
    id: 'setFault',
    method: 'put',
    path: '/fault',
    summary: 'Make the register misbehave.',
    input: faultSchema,
    run: ({ sandbox, input }) => sandbox.register.setFault(input),
  }),
  operation({
    id: 'clearFault',
    method: 'delete',
    path: '/fault',
    summary: 'Make the register behave again.',
    run: ({ sandbox }) => sandbox.register.setFault(undefined),
  }),
  operation({
    id: 'setQuirks',
    method: 'patch',
    path: '/quirks',
    summary: "Switch behaviour that the real register's documentation leaves open.",
    input: quirksSchema.partial(),
    output: quirksSchema,
    run: ({ sandbox, input }) => Object.assign(sandbox.register.quirks, input),
  }),
  operation({
    id: 'listCalls',
    method: 'get',
    path: '/calls',
    summary: `The latest ${CALLS_KEPT} calls that the register received, oldest first.`,
    output: z.array(
      z.object({
        method: z.string(),
        path: z.string(),
        query: z.record(z.string(), z.array(z.string())),
        body: z.unknown().optional(),
      }),
    ),
    run: ({ sandbox }) => sandbox.register.calls,
  }),
  operation({
    id: 'clearCalls',
    method: 'delete',
    path: '/calls',
    summary: 'Forget the recorded calls.',
    run: ({ sandbox }) => sandbox.register.callLog.clear(),
  }),
];
