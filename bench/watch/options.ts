function whole(name: string, usual: number, least: number): number {
  const value = Number(process.env[name] ?? usual);
  if (Number.isInteger(value) && value >= least) return value;
  throw new Error(`${name} must be a whole number, ${least} or more.`);
}

const members = whole('BENCH_MEMBERS', 200_000, 100);

export const OPTIONS = {
  members,
  burstEvents: whole('BENCH_EVENTS', 10 * members, members),
  routineEvents: whole('BENCH_ROUTINE_EVENTS', Math.floor(members / 2), 1),
  patients: whole('BENCH_PATIENTS', 5000, 100),
  pollMs: whole('BENCH_POLL_MS', 20_000, 100),
  registerMs: whole('BENCH_REGISTER_MS', 50, 0),
};

export const verdict = (isMet: boolean): string => (isMet ? 'met' : 'missed');
export const count = (value: number): string => value.toLocaleString('en');
