// Stands in for `@std/assert`, under the same names: that package is only on JSR, and this project
// must install from npm alone.
import nodeAssert from "node:assert/strict";

export function assert(condition, message?) {
  nodeAssert.ok(condition, message ?? "Expected a true value");
}

export function assertEquals(actual, expected, message?) {
  if (message === undefined) nodeAssert.deepEqual(actual, expected);
  else nodeAssert.deepEqual(actual, expected, message);
}

export function assertNotEquals(actual, unexpected, message?) {
  if (message === undefined) nodeAssert.notDeepEqual(actual, unexpected);
  else nodeAssert.notDeepEqual(actual, unexpected, message);
}

export function assertAlmostEquals(actual, expected, tolerance = 1e-7, message?) {
  assert(
    Math.abs(actual - expected) <= tolerance,
    explain(`Expected ${actual} to be within ${tolerance} of ${expected}`, message),
  );
}

export function assertLess(actual, bound, message?) {
  assert(actual < bound, explain(`Expected ${actual} < ${bound}`, message));
}

export function assertLessOrEqual(actual, bound, message?) {
  assert(actual <= bound, explain(`Expected ${actual} <= ${bound}`, message));
}

export function assertGreater(actual, bound, message?) {
  assert(actual > bound, explain(`Expected ${actual} > ${bound}`, message));
}

export function assertGreaterOrEqual(actual, bound, message?) {
  assert(actual >= bound, explain(`Expected ${actual} >= ${bound}`, message));
}

export function assertMatch(actual, pattern, message?) {
  assert(
    typeof actual === "string" && pattern.test(actual),
    explain(`Expected ${JSON.stringify(actual)} to match ${pattern}`, message),
  );
}

export function assertStringIncludes(actual, part, message?) {
  assert(
    actual.includes(part),
    explain(`Expected ${JSON.stringify(actual)} to include ${JSON.stringify(part)}`, message),
  );
}

export function assertThrows(action, errorClass = Error, messagePart = "") {
  try {
    action();
  } catch (error) {
    return checkError(error, errorClass, messagePart);
  }
  nodeAssert.fail("Expected the function to throw");
}

export async function assertRejects(action, errorClass = Error, messagePart = "") {
  try {
    await action();
  } catch (error) {
    return checkError(error, errorClass, messagePart);
  }
  nodeAssert.fail("Expected the promise to reject");
}

function checkError(error, errorClass, messagePart) {
  assert(error instanceof errorClass, `Expected ${errorClass.name}, got ${error?.stack ?? error}`);
  assertStringIncludes(error.message, messagePart);
  return error;
}

function explain(finding, message) {
  return message === undefined ? finding : `${message}: ${finding}`;
}
