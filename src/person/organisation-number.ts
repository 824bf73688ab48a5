/** Nine digits, of which the last is a check digit modulo 11. */
export function isOrganisationNumber(value: string): boolean {
  const sum = [3, 2, 7, 6, 5, 4, 3, 2, 1].reduce(
    (total, weight, at) => total + weight * Number(value[at]),
    0,
  );
  return /^\d{9}$/.test(value) && sum % 11 === 0;
}
