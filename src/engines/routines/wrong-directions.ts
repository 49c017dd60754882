import type { Direction } from "../../syntax/query.js";
import type { Problem, StatementRequest } from "../statement.js";

/** A problem for each directive that contradicts `actual`, which has one entry for each parameter. */
export function wrongDirections(
  request: StatementRequest,
  actual: readonly (Direction | undefined)[],
): Problem[] {
  return request.parameters.flatMap(({ name, direction }, index) => {
    const found = actual[index];
    if (direction === undefined || found === undefined || direction === found) return [];
    const subject = name === undefined ? "this parameter" : `\`:${name}\``;
    return {
      code: "wrong-direction",
      message: `${subject} is declared ${direction.toUpperCase()}, but in this call it is ${found.toUpperCase()}`,
      hint: "remove the directive, since the database gives the direction",
      span: request.markers.find((marker) => marker.parameter === index),
    };
  });
}
