import type { Definition, Parameter, Request } from "./definition.js";
import { messageOf, ParameterError } from "./errors.js";
import { isAsyncIterable, streamedValue } from "./streamed-value.js";

const noParameters: readonly Parameter[] = [];

/** Reads an argument. What every object inherits, such as `constructor`, was not passed by the caller. */
export function argument(params: object | undefined, key: string): unknown {
  const value = (params as Readonly<Record<string, unknown>> | null | undefined)?.[key];
  return typeof value === "function" || value === Object.prototype ? undefined : value;
}

/** `label` names the value in an error, where it is an element of the parameter. */
export function encodeValue(
  query: string,
  parameter: Parameter,
  value: unknown,
  label = parameter.key,
): unknown {
  if (value === undefined) {
    if (parameter.optional === true) return null;
    throw new ParameterError(query, label, "is missing");
  }
  if (value === null && parameter.nullable === true) return null;
  if (value === null) throw new ParameterError(query, label, "must not be null");
  if (parameter.stream !== undefined && isAsyncIterable(value)) {
    return streamedValue(query, label, parameter.stream, parameter.type, value);
  }
  try {
    return parameter.type.encode(value);
  } catch (cause) {
    throw new ParameterError(query, label, `is not valid: ${messageOf(cause)}`, { cause });
  }
}

export function bind(definition: Definition, params: object | undefined): Request {
  const { name, sql, params: parameters = noParameters } = definition;
  if (typeof sql !== "string") return { definition, ...sql.bind(definition, params ?? {}) };
  const values = parameters.map((parameter) => encodeValue(name, parameter, argument(params, parameter.key)));
  return { definition, sql, values, parameters };
}
