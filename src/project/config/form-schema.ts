// Every key of `NAME.form.json` and of `PROGRAM.project.json`. Their validation and their JSON Schemas come from this.
import * as z from 'zod';
import { FIELD_TYPES } from '../../runtime/fcbasic/forms/definition.js';

const NAME_RULE = /^[A-Za-z]\w*$/;
const NAME = z
  .string()
  .regex(NAME_RULE)
  .meta({ wanted: 'a name of letters, digits and "_" that starts with a letter' });
const WORD = z.string().min(1).meta({ wanted: 'a string that is not empty' });
const SCHEMA = z.string().optional().meta({ description: 'Tells an editor where this schema is.' });

const FIELD = z.strictObject({
  id: z.int().min(1000).optional().meta({
    description: "The field's number in FirstClass Designer. No two in a form are the same.",
    wanted: 'a whole number from 1000',
  }),
  name: NAME.meta({ description: 'What the code calls it.' }),
  type: z.enum(FIELD_TYPES).meta({ description: 'What it holds, and how it is shown.' }),
  label: z
    .string()
    .optional()
    .meta({ description: 'The text beside it, or on a button. The code knows it as Caption.' }),
  value: z.union([z.string(), z.number(), z.boolean()]).optional().meta({
    description: 'Its value when the form is loaded.',
    wanted: 'a string, a number, true or false',
  }),
  choices: z.string().optional().meta({
    description: 'The entries of a list or a combo, such as "Rope=10;Lantern=20".',
    wanted: 'a string such as "Red;Green;Blue"',
  }),
  column: z
    .string()
    .regex(/^[A-Za-z]\w*\..+$/)
    .optional()
    .meta({ description: "The column of one of the form's tables that it shows.", wanted: 'like "Orders.customer"' }),
  hidden: z.boolean().optional().meta({ description: 'Whether it starts left out of the page.' }),
  protected: z.boolean().optional().meta({ description: 'Whether it starts closed to the user.' }),
});

const TABLE = z.strictObject({
  connection: NAME.meta({ description: "One of the connections in the program's .project.json." }),
  table: WORD.meta({ description: 'Its name in the database.' }),
  key: WORD.meta({ description: 'The column that tells its rows apart, and gives their order.' }),
});

export const FORM = z.strictObject({
  $schema: SCHEMA,
  id: z.int().min(8000).max(10_999).optional().meta({
    description: "The form's number in FirstClass Designer.",
    wanted: 'a whole number from 8000 to 10999',
  }),
  title: z.string().optional().meta({ description: "The heading of its page. By default the form's name." }),
  tables: z.record(NAME, TABLE).optional().meta({
    description: 'The tables that it opens, by the names that the code has for them.',
    wanted: 'an object with a table for each name, and names of letters, digits and "_"',
  }),
  fields: z.array(FIELD).meta({ description: 'In the order in which they are shown.', wanted: 'a list of fields' }),
});

const CONNECTION = z.strictObject({
  datasource: WORD.meta({ description: 'The name of a database that the config grants in "basic.databases".' }),
  establish: z.enum(['application', 'manual', 'shared', 'server']).optional().meta({
    description: '"manual" leaves it closed until OpenConnection. The others open it before Main runs.',
    default: 'application',
  }),
});

export const PROJECT = z.strictObject({
  $schema: SCHEMA,
  connections: z.record(NAME, CONNECTION).optional().meta({
    description: 'Each is a DBConnection that the whole program can use.',
    wanted: 'an object with a connection for each name, and names of letters, digits and "_"',
  }),
});
