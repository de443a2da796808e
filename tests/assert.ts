// Stands in for `@std/assert`, under the same names: that package is only on JSR, and this project
// must install from npm alone.
import nodeAssert from "node:assert/strict";

type ErrorClass = new (...args: never[]) => Error;

export function assert(condition: unknown, message?: string): asserts condition {
  nodeAssert.ok(condition, message ?? "Expected a true value");
}

export function assertEquals(actual: unknown, expected: unknown, message?: string): void {
  if (message === undefined) nodeAssert.deepEqual(actual, expected);
  else nodeAssert.deepEqual(actual, expected, message);
}

export function assertNotEquals(actual: unknown, unexpected: unknown, message?: string): void {
  if (message === undefined) nodeAssert.notDeepEqual(actual, unexpected);
  else nodeAssert.notDeepEqual(actual, unexpected, message);
}

export function assertAlmostEquals(
  actual: number,
  expected: number,
  tolerance = 1e-7,
  message?: string,
): void {
  assert(
    Math.abs(actual - expected) <= tolerance,
    explain(`Expected ${actual} to be within ${tolerance} of ${expected}`, message),
  );
}

export function assertLess(actual: number, bound: number, message?: string): void {
  assert(actual < bound, explain(`Expected ${actual} < ${bound}`, message));
}

export function assertLessOrEqual(actual: number, bound: number, message?: string): void {
  assert(actual <= bound, explain(`Expected ${actual} <= ${bound}`, message));
}

export function assertGreater(actual: number, bound: number, message?: string): void {
  assert(actual > bound, explain(`Expected ${actual} > ${bound}`, message));
}

export function assertGreaterOrEqual(actual: number, bound: number, message?: string): void {
  assert(actual >= bound, explain(`Expected ${actual} >= ${bound}`, message));
}

export function assertMatch(actual: unknown, pattern: RegExp, message?: string): void {
  assert(
    typeof actual === "string" && pattern.test(actual),
    explain(`Expected ${JSON.stringify(actual)} to match ${pattern}`, message),
  );
}

export function assertStringIncludes(actual: string, part: string, message?: string): void {
  assert(
    actual.includes(part),
    explain(`Expected ${JSON.stringify(actual)} to include ${JSON.stringify(part)}`, message),
  );
}

export function assertThrows(
  action: () => unknown,
  errorClass: ErrorClass = Error,
  messagePart = "",
): Error {
  try {
    action();
  } catch (error) {
    return checkError(error, errorClass, messagePart);
  }
  nodeAssert.fail("Expected the function to throw");
}

export async function assertRejects(
  action: () => unknown,
  errorClass: ErrorClass = Error,
  messagePart = "",
): Promise<Error> {
  try {
    await action();
  } catch (error) {
    return checkError(error, errorClass, messagePart);
  }
  nodeAssert.fail("Expected the promise to reject");
}

function checkError(error: unknown, errorClass: ErrorClass, messagePart: string): Error {
  assert(error instanceof errorClass, `Expected ${errorClass.name}, got ${Deno.inspect(error)}`);
  assertStringIncludes(error.message, messagePart);
  return error;
}

function explain(finding: string, message?: string): string {
  return message === undefined ? finding : `${message}: ${finding}`;
}
