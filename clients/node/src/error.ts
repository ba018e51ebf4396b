/** Its message is for the product's user, and never holds a license key. */
export class LicenseError extends Error {
  override readonly name = "LicenseError";

  constructor(
    /** `unreachable`, `bad_signature`, `store_failed`, an offline key's problem, or the server's reason. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
