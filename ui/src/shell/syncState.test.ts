import { expect, test } from "vitest";
import type { SyncStatus } from "@/api";
import { syncState } from "./syncState";

const problem = { code: "unreachable", message: "The server did not answer.", field: null, conflict: null };
const synced: SyncStatus = {
  server: "https://licenses.example",
  running: false,
  pending: 0,
  review: 0,
  last_synced_at: "2026-01-01T00:00:00Z",
  problem: null,
  paused: false,
  server_version: "0.2.0",
  needs_newer_server: [],
  revocation: null,
};

test.each<[Partial<SyncStatus>, string]>([
  [{}, "Synced"],
  [{ server: null }, "Working alone"],
  [{ running: true }, "Synced"],
  [{ running: true, pending: 2 }, "Syncing"],
  [{ running: true, last_synced_at: null }, "Syncing"],
  [{ pending: 1200 }, "1,200 pending"],
  [{ pending: 2, review: 1 }, "1 to review"],
  [{ problem, review: 1 }, "Offline"],
  [{ problem, paused: true }, "Sync paused"],
  [{ problem, revocation: { asked_to_remove_copy: false, removed_copy: false } }, "Token revoked"],
])("%j is shown as %s", (status, label) => {
  expect(syncState({ ...synced, ...status }).label).toBe(label);
});

test("what waits is still shown while the server is away", () => {
  expect(syncState({ ...synced, problem, pending: 3, review: 1 }).detail).toBe("3 pending, 1 to review");
});
