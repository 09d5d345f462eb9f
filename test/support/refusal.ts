import { expect } from "chai";
import type { AtlasErrorCode } from "../../src/base/errors";

/** Asserts that an action throws or rejects with the given code, and returns the message. */
export async function refusal(code: AtlasErrorCode, action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    expect(error, String(error)).to.have.property("code", code);
    return (error as Error).message;
  }
  return expect.fail(`Expected ${code}, but nothing was refused`);
}
