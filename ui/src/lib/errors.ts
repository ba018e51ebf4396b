import { get, type FieldValues, type Path, type UseFormReturn } from "react-hook-form";
import { sentence } from "./sentence";

export interface AppError {
  code: string;
  message: string;
  field: string | null;
}

/** Whatever was thrown, in the backend's shape and the window's wording. Tauri itself rejects with plain strings. */
export function toAppError(thrown: unknown): AppError {
  const given: Partial<Record<keyof AppError, unknown>> =
    typeof thrown === "object" && thrown ? thrown : { message: thrown };
  return {
    code: typeof given.code === "string" ? given.code : "unexpected",
    message: typeof given.message === "string" ? sentence(given.message) : "Something went wrong. Try again.",
    field: typeof given.field === "string" ? given.field : null,
  };
}

/**
 * Shows an error at the field that it names, else in the form's banner. What was typed stays.
 * `fields` maps the backend's names to the form's, where they differ.
 */
export function showFormError<Values extends FieldValues>(
  form: Pick<UseFormReturn<Values>, "control" | "setError">,
  thrown: unknown,
  fields: Partial<Record<string, Path<Values>>> = {},
): void {
  const { code, message, field } = toAppError(thrown);
  const name = field === null ? null : (fields[field] ?? (field as Path<Values>));
  // An error set on a field that is not on screen would be invisible.
  if (name !== null && isOnScreen(form.control._fields, name)) {
    form.setError(name, { type: code, message }, { shouldFocus: true });
  } else {
    form.setError("root", { type: code, message });
  }
}

/** react-hook-form has no public way to ask this; it keeps each input's registration under `_f`. */
function isOnScreen(registered: object, name: string): boolean {
  const mounted: unknown = get(registered, `${name}._f.mount`);
  return mounted === true;
}

/** A job that the user stopped ends in an error too, but nothing went wrong. */
export function toneOf(code: unknown): "neutral" | "danger" {
  return code === "stopped" ? "neutral" : "danger";
}
