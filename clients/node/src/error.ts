/** Its message is for the product's user, and never holds a license key. */
export class LicenseError extends Error {
  override readonly name = "LicenseError";

  constructor(
    /** `unreachable`, `store_failed`, the server's reason (such as `machine_limit`), or an offline key's problem. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
