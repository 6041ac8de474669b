export const LINE_ENDS = { fcCR: '\r', fcLF: '\n', fcCRLF: '\r\n' };
export const MODES = { fcRead: 1, fcWrite: 2, fcAppend: 3, fcUpdate: 4, fcReadWrite: 5 };
export const ORIGINS = { fcBegin: 1, fcCurr: 2, fcEnd: 3 };
export const BUTTONS = { fcOKOnly: 0, fcOKCancel: 1, fcYesNoCancel: 3, fcYesNo: 4 };
export const ANSWERS = { fcOK: 1, fcCancel: 2, fcYes: 6, fcNo: 7 };
export const ORDERS = { fcAscending: 0, fcDescending: 1 };
export const DATA_TYPES = {
  fcString: 1,
  fcLong: 2,
  fcInteger: 2,
  fcDouble: 3,
  fcSingle: 3,
  fcCurrency: 4,
  fcDate: 5,
  fcBinary: 6,
};
export const LAUNCHES = {
  FCServerLaunched: 1,
  FCCalendarLaunched: 2,
  FCHelperLaunched: 3,
  FCSessionLaunched: 4,
  FCDebugLaunched: 5,
  FCUserLaunched: 6,
  FCAppLaunched: 7,
};
export const COMMIT_MODES = { SQL_AUTOCOMMIT_OFF: 0, SQL_AUTOCOMMIT_ON: 1, SQL_AUTOCOMMIT_DEFAULT: 1 };
export const ACCESS_MODES = { SQL_MODE_READ_WRITE: 0, SQL_MODE_DEFAULT: 0, SQL_MODE_READ_ONLY: 1 };

export const OBJECT_TYPES = {
  fcInvalid: -1,
  fcConference: 1,
  fcFolder: 2,
  fcConfItem: 3,
  fcMessage: 4,
  fcText: 5,
  fcFile: 6,
  fcForm: 7,
  fcChat: 8,
  fcSysInfo: 9,
  fcFormDoc: 10,
  fcHitList: 11,
  fcDocument: 12,
  fcPermStationery: 13,
  fcTempStationery: 14,
};

export interface ConstantGroup {
  readonly purpose: string;
  readonly basis: string;
  readonly values: Readonly<Record<string, string | number>>;
}

const NAMES_ONLY = 'names documented, numbers inferred';

/** The built-in constants, for the compiler and for the reference. */
export const constantGroups = (): readonly ConstantGroup[] => [
  { purpose: 'Line ends', basis: 'documented', values: LINE_ENDS },
  { purpose: 'The order of `Sort`', basis: NAMES_ONLY, values: ORDERS },
  { purpose: 'The buttons of `MsgBox`', basis: NAMES_ONLY, values: BUTTONS },
  { purpose: 'The values of `MsgBoxResponse`', basis: 'inferred', values: ANSWERS },
  { purpose: 'The modes of `OpenFile`', basis: NAMES_ONLY, values: MODES },
  { purpose: 'The origins of `Position`', basis: NAMES_ONLY, values: ORIGINS },
  { purpose: 'The types of a `ServerFile`', basis: NAMES_ONLY, values: OBJECT_TYPES },
  { purpose: 'The values of `Datatype`', basis: NAMES_ONLY, values: DATA_TYPES },
  {
    purpose: 'The values of `FCAppLaunchMethod`',
    basis: NAMES_ONLY,
    values: LAUNCHES,
  },
  {
    purpose: 'The values of `AutoCommit`',
    basis: NAMES_ONLY,
    values: COMMIT_MODES,
  },
  {
    purpose: 'The values of `AccessMode`',
    basis: NAMES_ONLY,
    values: ACCESS_MODES,
  },
];
