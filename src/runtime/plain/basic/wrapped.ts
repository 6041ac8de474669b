/** For each connection, statement and file, the exact runtime's object that does its work. */
export const wrapped = new WeakMap<object, object>();
