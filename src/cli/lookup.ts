import { Command } from 'commander';

interface Flags {
  as: string;
  url: string;
  json?: boolean;
  history?: boolean;
}

export function lookupCommand(): Command {
  return new Command('lookup')
    .description('ask a running sandbox about a person, as a real client would')
    .argument('<number...>', 'a fødselsnummer or D-nummer')
    .option('--as <caller>', "one of the sandbox's named callers", 'clinic')
    .option('--url <url>', 'where the sandbox runs', 'http://127.0.0.1:8080')
    .option('--history', 'include past names and addresses')
    .option('--json', 'print the FHIR answer as it came')
    .action(run);
}

async function run(words: string[], { as: caller, url, json, history }: Flags): Promise<void> {
  const { lookUp } = await import('../../mocks/sandbox/client.js');
  const { summarise } = await import('../../mocks/sandbox/summary.js');
  const { answerText } = await import('../../mocks/sandbox/terminal.js');

  // People write a space after the date, and the shell then splits the number in two.
  const { status, body } = await lookUp(url, { number: words.join(' '), caller, history });
  const answer = summarise(status, body);
  console.log(json ? JSON.stringify(body, null, 2) : answerText(answer));
  if (answer.persons.length === 0) process.exitCode = 1;
}
