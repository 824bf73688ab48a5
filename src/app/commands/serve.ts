import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';

export function serveCommand(): Command {
  return new Command('serve')
    .description('Run the service. Its settings are environment variables; see docs/settings.md.')
    .action(async () => {
      // SIGHUP would end the process by default. One that comes during the start has nothing to do.
      let reload = (): Promise<void> => Promise.resolve();
      process.on('SIGHUP', () => void reload());
      // On a large machine V8 lets the heap grow to four times what is live before it collects.
      setFlagsFromString('--heap-growing-percent=130');
      const { startService } = await import('../start.js');
      const { misspellingsIn, refuseStrayDatabase } = await import('../settings/misspellings.js');
      const misspellings = misspellingsIn(process.env);
      refuseStrayDatabase(process.env, misspellings);
      for (const { text } of misspellings) console.error(text);
      // During the start, which a migration can make long, a second signal ends the process at once.
      const asked = new Promise((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));
      const service = await startService({ env: process.env });
      // From now on it must not, since one stop can send two: npx passes on the signal that we also get ourselves.
      for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => undefined);
      reload = service.reload;
      await asked;
      await service.stop();
    });
}
