import { argument, encodeValue } from "../core/bind.js";
import type { Bound, Definition, Parameter, Template } from "../core/definition.js";
import { ParameterError } from "../core/errors.js";

export interface TemplateStyle {
  /** `$1` rather than `?`. */
  readonly numbered: boolean;
  /** How many values one statement may bind. */
  readonly maxValues: number;
}

/** A statement being put together. Its text comes from fragments alone; arguments only ever become values. */
export class Draft implements Bound {
  sql = "";
  readonly values: unknown[] = [];
  readonly parameters: Parameter[] = [];
  readonly definition: Definition;
  readonly style: TemplateStyle;
  /** Whether lists are rounded up to a few sizes, so that few statements are prepared. */
  readonly padded: boolean;

  /** The markers written for the current arguments; a numbered one serves every use of its parameter. */
  readonly written = new Map<string, string>();

  constructor(definition: Definition, style: TemplateStyle, padded: boolean) {
    this.definition = definition;
    this.style = style;
    this.padded = padded;
  }

  /** Parameters are known by their position in the definition, or by key where that is the first. */
  parameter(key: string, member = 0): Parameter {
    const { params = [] } = this.definition;
    return params[params.findIndex((parameter) => parameter.key === key) + member] as Parameter;
  }

  /** Binds a value and gives its marker. */
  add(parameter: Parameter, value: unknown, label = parameter.key): string {
    this.values.push(encodeValue(this.definition.name, parameter, value, label));
    this.parameters.push(parameter);
    return this.style.numbered ? `$${String(this.values.length)}` : "?";
  }
}

export interface Fragment {
  /** Its text and its markers are the same whatever the values are. */
  readonly fixed?: boolean;
  write(draft: Draft, params: object): void;
  /** The fragment as it stands in the query file, for tools. */
  toString(): string;
}

export interface SqlTemplate extends Fragment, Template {
  readonly style: TemplateStyle;
}

export type SqlTag = (strings: TemplateStringsArray, ...fragments: Fragment[]) => SqlTemplate;

function bindTemplate(template: SqlTemplate, definition: Definition, params: object): Bound {
  const { style } = template;
  let draft = new Draft(definition, style, true);
  template.write(draft, params);
  if (draft.values.length > style.maxValues) {
    draft = new Draft(definition, style, false);
    template.write(draft, params);
  }
  const { sql, values, parameters } = draft;
  if (values.length <= style.maxValues) return { sql, values, parameters };
  const problem = `makes ${String(values.length)} values in one statement, and the database takes ${String(style.maxValues)}`;
  throw new ParameterError(definition.name, parameters[parameters.length >> 1]?.key ?? "", problem);
}

/** The template tag of a generated module. */
export function sqlTag(style: TemplateStyle): SqlTag {
  return (strings, ...fragments) => ({
    style,
    fixed: fragments.every(({ fixed }) => fixed === true),
    write(draft, params): void {
      draft.sql += strings[0] ?? "";
      fragments.forEach((fragment, index) => {
        fragment.write(draft, params);
        draft.sql += strings[index + 1] ?? "";
      });
    },
    bind(definition, params): Bound {
      return bindTemplate(this, definition, params);
    },
    toString: (): string =>
      strings.map((text, index) => text + (fragments[index]?.toString() ?? "")).join(""),
  });
}

/** A marker. `member` picks among parameters that share a key, as the members of a tuple list do. */
export function param(key: string, member = 0): Fragment {
  const id = member === 0 ? key : `${key} ${String(member)}`;
  return {
    fixed: true,
    write(draft, params): void {
      const marker = draft.written.get(id) ?? draft.add(draft.parameter(key, member), argument(params, key));
      if (draft.style.numbered) draft.written.set(id, marker);
      draft.sql += marker;
    },
    toString: (): string => `:${key}`,
  };
}

function block(key: string, inner: Fragment, isOn: (value: unknown) => boolean): Fragment {
  return {
    write(draft, params): void {
      // The spaces stand in for the comments around the block.
      draft.sql += " ";
      if (!isOn(argument(params, key))) return;
      inner.write(draft, params);
      draft.sql += " ";
    },
    toString: (): string => `/* @if ${key} */${inner.toString()}/* @end */`,
  };
}

/** An `@if` block, left out when its parameter is undefined. */
export function when(key: string, inner: Fragment): Fragment {
  return block(key, inner, (value) => value !== undefined);
}

/** An `@if` block whose parameter is bound nowhere, and so is only a switch. */
export function whenTrue(key: string, inner: Fragment): Fragment {
  return block(key, inner, (value) => value !== undefined && value !== null && value !== false);
}

/** A `@choice`: the argument picks one of the fixed texts. */
export function choice(key: string, options: readonly (readonly [label: string, sql: string])[]): Fragment {
  const texts = new Map<unknown, string>(options);
  return {
    write(draft, params): void {
      const text = texts.get(argument(params, key));
      if (text === undefined) {
        throw new ParameterError(
          draft.definition.name,
          key,
          `must be one of: ${[...texts.keys()].join(", ")}`,
        );
      }
      draft.sql += ` ${text} `;
    },
    toString: (): string => `:${key}`,
  };
}
