import { expect, test } from "vitest";
import { matchesHotkey } from "./hotkeys";

const plain = { ctrlKey: false, metaKey: false, altKey: false, shiftKey: false };

test("mod is Cmd on macOS and Ctrl elsewhere", () => {
  expect(matchesHotkey("mod+k", { ...plain, key: "k", ctrlKey: true }, false)).toBe(true);
  expect(matchesHotkey("mod+k", { ...plain, key: "k", ctrlKey: true }, true)).toBe(false);
  expect(matchesHotkey("mod+k", { ...plain, key: "k", metaKey: true }, true)).toBe(true);
});

test("a bare letter leaves its chords alone", () => {
  expect(matchesHotkey("c", { ...plain, key: "c", ctrlKey: true }, false)).toBe(false);
  expect(matchesHotkey("c", { ...plain, key: "C", shiftKey: true }, false)).toBe(false);
});

test("a symbol matches on layouts that need Shift for it", () => {
  expect(matchesHotkey("/", { ...plain, key: "/", shiftKey: true }, false)).toBe(true);
});
