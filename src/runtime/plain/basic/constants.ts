import {
  ANSWERS,
  BUTTONS,
  DATA_TYPES,
  LAUNCHES,
  LINE_ENDS,
  MODES,
  OBJECT_TYPES,
  ORDERS,
  ORIGINS,
  ACCESS_MODES,
  COMMIT_MODES,
} from '../../fcbasic/constants.js';

type Unprefixed<All> = {
  readonly [Name in keyof All as Name extends `${'fc' | 'FC'}${infer Rest}` ? Rest : Name]: All[Name];
};

const ALL = {
  ...LINE_ENDS,
  ...ORDERS,
  ...BUTTONS,
  ...ANSWERS,
  ...MODES,
  ...OBJECT_TYPES,
  ...ORIGINS,
  ...DATA_TYPES,
  ...LAUNCHES,
  ...COMMIT_MODES,
  ...ACCESS_MODES,
};

/** BASIC's built-in constants, without their prefix: `fcCRLF` is `fc.CRLF`, and `fcAppend` is `fc.Append`. */
export const fc = Object.fromEntries(
  Object.entries(ALL).map(([name, value]) => [name.replace(/^fc/i, ''), value]),
) as Unprefixed<typeof ALL>;
