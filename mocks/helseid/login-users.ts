import { checked, InputError } from '../common/input.js';
import { named, staff } from './callers.js';
import { userSchema, type User } from './claims.js';

const withDescription = (user: User, description: string): User & { description: string } => ({
  ...user,
  description,
});

/** Who can be chosen on the login page. What they may do is up to the client, as with the real HelseID. */
export const loginUsers = {
  'privacy-officer': withDescription(named['privacy-officer'].user, "The clinic's privacy officer."),
  clinician: withDescription(named.clinician.user, 'A clinician, who is not a privacy officer.'),
  'other-officer': withDescription(
    staff('Ottar', 'Ombudsen', '1969-06-16'),
    'The privacy officer of another organisation.',
  ),
  'level-3': withDescription(
    { ...named['privacy-officer'].user, securityLevel: 3 },
    "The clinic's privacy officer, with a weaker login.",
  ),
  administrator: withDescription(named.administrator.user, 'The SFM administrator.'),
  colleague: withDescription(named.colleague.user, "The administrator's colleague."),
};

export type LoginUserName = keyof typeof loginUsers;
export type LoginUser = LoginUserName | User;

export const loginUserNames = Object.keys(loginUsers) as LoginUserName[];

export function userOf(user: string | User): User {
  if (typeof user !== 'string') return checked(userSchema.strip(), user, 'user');
  if (Object.hasOwn(loginUsers, user)) return loginUsers[user as LoginUserName];
  throw new InputError(
    `There is no test user named ${JSON.stringify(user)}. Use one of: ${loginUserNames.join(', ')}.`,
  );
}
