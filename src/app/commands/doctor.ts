import { Command } from 'commander';

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('Try the settings of serve for real, and name what is wrong. It looks nobody up.')
    .action(async () => {
      const { examine } = await import('../doctor/examine.js');
      for await (const { name, state, text, remedy } of examine(process.env)) {
        console.log(`${state.padEnd(7)} ${name}: ${text}`);
        if (remedy) console.log(`${''.padEnd(7)} ${remedy}`);
        if (state === 'FAILED') process.exitCode = 1;
      }
    });
}
