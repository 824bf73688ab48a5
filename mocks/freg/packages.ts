/** The two public-sector rights packages, by the names that `FREG_PACKAGE` takes. */
export const FREG_PACKAGES = {
  'med-hjemmel': {
    path: '/folkeregisteret/offentlig-med-hjemmel/api/v1',
    scope: 'folkeregister:deling/offentligmedhjemmel',
    hasLegalBasis: true,
  },
  'uten-hjemmel': {
    path: '/folkeregisteret/api/offentligutenhjemmel/v1',
    scope: 'folkeregister:deling/offentligutenhjemmel',
    hasLegalBasis: false,
  },
} as const;

export type FregPackageName = keyof typeof FREG_PACKAGES;
export type FregPackage = (typeof FREG_PACKAGES)[FregPackageName];

export const FREG_SCOPES = Object.values(FREG_PACKAGES).map(({ scope }) => scope);
