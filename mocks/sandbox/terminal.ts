/** What the `sandbox` and `lookup` commands print. */
import { printable } from '../common/input.js';
import { callers } from '../helseid/callers.js';
import { cast } from '../persons/cast.js';
import { currentOf, numberOf, type PersonDocument } from '../persons/document.js';
import { lookupCommandLine, usesBearer } from './addresses.js';
import { castIn } from './cast-present.js';
import { lookUp } from './client.js';
import type { Sandbox } from './running-sandbox.js';
import { levelName, summarise, type AnswerSummary, type PersonSummary } from './summary.js';

function table(rows: string[][]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(width(column))).join('  ')}`.trimEnd());
}

function personLines({ id, name, level, redacted, addresses, facts }: PersonSummary): string[] {
  const rows = [
    {
      label: 'Protection',
      value: levelName(level) + (redacted ? '. Whereabouts are withheld from this caller.' : ''),
    },
    ...addresses,
    ...facts,
    { label: 'GdPerson', value: `Person/${id}` },
  ];
  return [name, ...table(rows.map(({ label, value }) => [label, value]))];
}

export function answerText({ status, persons, notes }: AnswerSummary): string {
  const verdict = status === 200 ? 'No person was found.' : `The service answered ${status}.`;
  const lines = persons.length > 0 ? persons.flatMap(personLines) : [verdict];
  return [...lines, ...notes].map(printable).join('\n');
}

/** Makes one real look-up, and tells what there is to try. */
export async function welcomeText(sandbox: Sandbox): Promise<string> {
  const { url, env, register } = sandbox;
  const everyone = [...register.population.all()];
  const withLevel = (level: unknown): PersonDocument | undefined =>
    everyone.find((person) => currentOf(person, 'adressebeskyttelse')?.graderingsnivaa === level);
  const first = numberOf(withLevel(undefined) ?? everyone[0] ?? cast.ordinary.document);
  const guarded = withLevel('fortrolig');
  const present = castIn(register).map(({ castName }) => [
    cast[castName].number,
    castName,
    cast[castName].shows,
  ]);
  const { status, body } = await lookUp(url, 'clinic', { identifier: first });

  const commands = [
    `${lookupCommandLine(url, first, 'clinic')} --json`,
    ...(guarded
      ? ['clinician', 'clinician-protected'].map((caller) =>
          lookupCommandLine(url, numberOf(guarded), caller),
        )
      : []),
  ];
  const sections = [
    present.length > 0 ? ['The cast', ...table(present)] : [],
    ['Callers', ...table(Object.entries(callers).map(([name, { description }]) => [name, description]))],
    [
      `A real look-up of ${first}, as clinic, with ${usesBearer(env) ? 'a bearer token' : 'a token and a DPoP proof'}:`,
    ],
    [answerText(summarise(status, body))],
    [
      `The sandbox is running with ${everyone.length.toLocaleString('en')} test persons. Ctrl+C stops it.`,
      ...table([
        ['Console', `${url}/`],
        ...(env.OFFICER_CLIENT_ID ? [["Officer's page", `${url}/officer`]] : []),
        ['FHIR', `${url}/fhir`],
        ['Control API', `${url}/sandbox/openapi.json`],
      ]),
    ],
    [
      `Paste into another terminal${guarded ? ' (the last two ask for a fortrolig person, without and with the right)' : ''}:`,
      ...commands.map((command) => `  ${command}`),
    ],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
