/** People leave `;`, `&` and quotes in a password unescaped, so it ends only where something else clearly begins. */
const nextSetting = String.raw`[;&]\s*(?:uid|user|server|host|port|database|dsn|driver|ssl\w*)\s*=`;
const endOfJsonString = String.raw`(?<!\\)"\s*(?:,\s*"\w+"\s*:|,?\s*$)`;

const passwordPatterns = [
  // Up to the last `@`, for the same reason. A URL that was taken for a path has one slash left.
  /(:(?:\\?\/){1,2}[^\s:/"]*:)(.*)(?=@)/g,
  new RegExp(
    String.raw`(\b(?:pwd|\w*password)\s*=\s*)((?:\{(?:[^}\n]|\}\})*\})?.*?)(?=${nextSetting}|${endOfJsonString}|$)`,
    "gim",
  ),
  /("(?:pwd|\w*password)"\s*:\s*")((?:[^"\\\n]|\\.)*)/gi,
];

/** Hides the passwords of URLs and connection strings. The length stays, so that offsets still hold. */
export function maskPasswords(text: string): string {
  let masked = text;
  // Each pattern reads the original, since one's stars could hide the place where another begins.
  for (const match of passwordPatterns.flatMap((pattern) => [...text.matchAll(pattern)])) {
    const [whole, , password = ""] = match;
    const end = match.index + whole.length;
    masked = masked.slice(0, end - password.length) + "*".repeat(password.length) + masked.slice(end);
  }
  return masked;
}
