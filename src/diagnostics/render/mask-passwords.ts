const passwordPatterns = [
  // Up to the last `@`, since people leave `@` and `/` in a password unescaped.
  /(:\\?\/\\?\/[^\s:/"]*:)([^"\n]*)(?=@)/g,
  /(\b(?:pwd|\w*password)\s*=\s*)(\{(?:[^}\n]|\}\})*\}|[^;&"\n]*)/gi,
  /("(?:pwd|\w*password)"\s*:\s*")((?:[^"\\\n]|\\.)*)/gi,
];

/** Hides the passwords of URLs and connection strings. The length stays, so that offsets still hold. */
export function maskPasswords(text: string): string {
  return passwordPatterns.reduce(
    (masked, pattern) =>
      masked.replace(pattern, (_, before: string, password: string) => before + "*".repeat(password.length)),
    text,
  );
}
