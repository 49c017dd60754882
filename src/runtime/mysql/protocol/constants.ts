// https://mariadb.com/kb/en/clientserver-protocol/

export const commands = { query: 3, ping: 14, prepare: 22, execute: 23, close: 25, fetch: 28 } as const;

export const wireTypes = {
  tiny: 1,
  short: 2,
  long: 3,
  float: 4,
  double: 5,
  null: 6,
  timestamp: 7,
  longlong: 8,
  int24: 9,
  date: 10,
  time: 11,
  datetime: 12,
  year: 13,
  bit: 16,
  json: 245,
  decimal: 246,
  blob: 252,
  string: 253,
} as const;

export const statusFlags = {
  inTransaction: 1,
  autocommit: 2,
  moreResults: 8,
  cursor: 64,
  lastRow: 128,
} as const;
