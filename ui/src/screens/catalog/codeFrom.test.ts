import { expect, test } from "vitest";
import { codeFrom } from "./codeFrom";

test.each([
  [" Pro Plus (yearly) ", "pro-plus-yearly"],
  ["Bäcker’s Édition", "backers-edition"],
  ["Team", "team-3"],
  ["企業版", ""],
])("%s gives %s", (name, code) => expect(codeFrom(name, ["team", "team-2"])).toBe(code));
