/** Every kind of mistake that the package reports. Programs and tests match on these, never on the wording. */
export type AtlasErrorCode = "INVALID_ARGUMENT" | "INVALID_CONFIG" | "SOLC_UNAVAILABLE";

/** A mistake that the user can mend. The message is the cause, then the remedy on a line of its own. */
export class AtlasError extends Error {
  override readonly name = "AtlasError";

  constructor(
    readonly code: AtlasErrorCode,
    readonly summary: string,
    readonly remedy: string,
    options?: ErrorOptions,
  ) {
    super(`${summary}\n${remedy}`, options);
  }
}

/** Tells an `AtlasError` by its name, because `instanceof` fails when a project loads two copies of a module. */
export function isAtlasError(error: unknown): error is AtlasError {
  return error instanceof Error && error.name === "AtlasError";
}
