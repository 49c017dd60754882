const attribute = /([^=;]+)=\s*(\{(?:[^}]|\}\})*\}|[^;]*)/g;
const secretKey = /pwd|passw|secret|token|key$/i;

/** Makes a function that takes a connection string's passwords out of a message. */
export function secretMask(connectionString: string): (message: string) => string {
  const secrets = [...connectionString.matchAll(attribute)]
    .filter(([, key = ""]) => secretKey.test(key.trim()))
    .flatMap(([, , value = ""]) => [value.trim(), value.replace(/^\{(.*)\}$/s, "$1").replaceAll("}}", "}")])
    .concat(/:\/\/[^:/@]*:([^@]*)@/.exec(connectionString)?.[1] ?? [])
    .filter((secret) => secret !== "");
  return (message) => secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message);
}
