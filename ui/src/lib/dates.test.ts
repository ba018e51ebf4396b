import { expect, test } from "vitest";
import { daysUntil, formatDate, formatDateTime, formatRelative, toDateInput } from "./dates";

const now = new Date("2027-03-05T12:00:00Z");

test("times are shown in UTC whatever their offset", () => {
  expect(formatDate("2027-03-05T23:59:59Z")).toBe("5 Mar 2027");
  expect(formatDateTime("2027-03-06T01:30:00+02:00")).toBe("5 Mar 2027, 23:30 UTC");
  expect(toDateInput("2027-03-06T01:30:00+02:00")).toBe("2027-03-05");
});

test("text that is no time is left alone", () => {
  expect(formatDateTime("never")).toBe("never");
});

test("days are counted by the calendar", () => {
  expect(daysUntil("2027-03-05T23:59:59Z", now)).toBe(0);
  expect(daysUntil("2027-03-06T00:00:00Z", now)).toBe(1);
});

test.each([
  ["2027-03-05T11:59:30Z", "just now"],
  ["2027-03-05T11:55:00Z", "5 minutes ago"],
  ["2027-03-05T15:10:00Z", "in 3 hours"],
  ["2027-03-04T01:00:00Z", "yesterday"],
  ["2027-03-17T23:59:59Z", "in 12 days"],
  ["2028-03-05T23:59:59Z", "in 12 months"],
  ["2024-03-05T12:00:00Z", "3 years ago"],
])("%s is %s", (time, words) => {
  expect(formatRelative(time, now)).toBe(words);
});
