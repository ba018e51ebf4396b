import { createFormControl } from "react-hook-form";
import { expect, test } from "vitest";
import { showFormError, toAppError } from "./errors";

function emailForm() {
  const form = createFormControl({ defaultValues: { email: "ada@", unshown: "" } });
  form.register("email");
  return form;
}

const refusal = (field: string | null) => ({ code: "invalid", message: "Check it.", field });

test("anything thrown gets the backend's shape", () => {
  expect(toAppError("denied")).toEqual({ code: "unexpected", message: "denied", field: null });
  expect(toAppError(new Error("broken")).message).toBe("broken");
  expect(toAppError(null).code).toBe("unexpected");
});

test("an error lands at its field and the input is kept", () => {
  const form = emailForm();
  showFormError(form, refusal("customer_email"), { customer_email: "email" });
  expect(form.getFieldState("email").error?.message).toBe("Check it.");
  expect(form.getValues("email")).toBe("ada@");
});

test.each([null, "unshown", "unknown"])("an error for the field %s lands in the banner", (field) => {
  const form = emailForm();
  showFormError(form, refusal(field));
  expect(form.control._formState.errors.root?.message).toBe("Check it.");
});
