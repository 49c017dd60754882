import fc from "fast-check";

const fragments = [
  ...[
    "'",
    "''",
    '"',
    "`",
    "\\",
    "\\'",
    "\\\\",
    "${x}",
    "${",
    "$1",
    "$$",
    "$&",
    "?",
    ":id",
    "@a",
    "%s",
    "{",
    "}",
    ";",
  ],
  ...[
    "--",
    "/*",
    "*/",
    "*\\/",
    "//",
    "#",
    "</script>",
    "\\u0041",
    "\\x",
    "\\0",
    "\\n",
    "\n",
    "\t",
    " ",
    ",",
    "(",
    ")",
  ],
  ...[
    "\u2028",
    "\u2029",
    "\u0085",
    "\u00a0",
    "\u200b",
    "\u202e",
    "\ufeff",
    "\u001a",
    "\u001b",
    "\u007f",
    "é",
    "e\u0301",
    "ß",
    "İ",
    "港",
  ],
  ...[
    "__proto__",
    "constructor",
    "default",
    "NULL",
    "null",
    "0",
    "2nd",
    "a",
    "A",
    "_",
    "@ts-ignore",
    "{call x}",
  ],
  ...["'; DROP TABLE item; --", '"); throw new Error("escaped"); ("', "*/ throw new Error('escaped'); /*"],
];

/** Text made of what ends a string, a name or a comment in SQL or TypeScript, and of any other character but NUL. */
export const hostileText = fc
  .array(
    fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(...fragments) },
      fc.string({ unit: "binary", minLength: 1, maxLength: 2 }).map((text) => text.replace(/[\0\r]/g, "")),
    ),
    { maxLength: 5 },
  )
  .map((pieces) => pieces.join(""));

export const seed = Number(process.env.SQLWRIGHT_TEST_SEED ?? 20_260_101);
