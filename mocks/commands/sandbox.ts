import { once } from 'node:events';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { PersonDocument, SandboxOptions } from '../testing/index.js';

interface Flags extends Pick<SandboxOptions, 'port' | 'host' | 'registry' | 'bearer'> {
  persons?: string[];
  generate?: number;
  lookalikes?: boolean;
  seed?: string;
  allowHost?: string[];
  set?: Record<string, string>;
  log?: boolean;
}

export function sandboxCommand(): Command {
  return new Command('sandbox')
    .description('run the service against a mock register, Maskinporten and HelseID, with no settings')
    .option('--port <number>', 'the port to listen on, or 0 for a free one', wholeNumber(0, 65_535), 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--allow-host <name...>', 'more host names for the console and control API to answer to')
    .option('--persons <path...>', 'files or folders of register documents or CSV, in place of the cast')
    .option('--generate <count>', 'add this many invented people', wholeNumber(1, 250_000))
    .option('--lookalikes', 'with --generate: mix in former names, twins, namesakes and foreign letters')
    .option('--seed <text>', 'the same seed gives the same invented people')
    .addOption(
      new Option('--registry <name>', 'the register to mock')
        .choices(['freg', 'persontjenesten'])
        .default('freg'),
    )
    .option('--bearer', 'accept plain bearer tokens in place of DPoP, for curl and Postman')
    .option(
      '--set <NAME=value...>',
      'override settings of the service, such as FREG_PACKAGE=uten-hjemmel',
      setting,
    )
    .option('--log', "print the service's log")
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  const { startSandbox } = await import('../testing/index.js');
  const { welcomeText } = await import('../sandbox/terminal.js');
  const { port, host, registry, bearer, allowHost: allowedHosts, set: env } = flags;
  const persons = await populationFor(flags);
  const log = flags.log ? process.stderr : undefined;

  const sandbox = await startSandbox({
    port,
    host,
    registry,
    bearer,
    allowedHosts,
    env,
    persons,
    log,
    officer: true,
  });
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  try {
    console.log(await welcomeText(sandbox));
    await stopped;
  } finally {
    await sandbox.stop();
  }
}

async function populationFor({
  persons: paths,
  generate,
  seed,
  lookalikes,
}: Flags): Promise<PersonDocument[]> {
  if (seed !== undefined && !generate) throw new Error('--seed has no effect without --generate.');
  if (lookalikes && !generate) throw new Error('--lookalikes has no effect without --generate.');
  const { cast, generatePersons, readPersons } = await import('../testing/index.js');
  if (paths) progress('Reading persons…');
  const onWarning = (message: string): void => console.error(`Warning: ${message}`);
  const given = paths
    ? await readPersons(...paths, { onWarning })
    : Object.values(cast).map(({ document }) => document);
  if (!generate) return given;
  progress(`Generating ${generate.toLocaleString('en')} persons…`);
  return [...given, ...generatePersons(generate, { seed, beside: given, lookalikes })];
}

function progress(message: string): void {
  if (process.stderr.isTTY) console.error(message);
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function setting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value = ''] = /^([A-Z][A-Z0-9_]*)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Give it as NAME=value.');
  return { ...earlier, [name]: value };
}
