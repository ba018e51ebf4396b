<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\Status;

/**
 * What a site remembers about its license, and what that means at a given time. Times are the site's own.
 *
 * @internal
 */
final class Record
{
    /** Where the tier has no `revalidate`. */
    private const FRESH_SECONDS = 86400;
    /** After a check falls due, which makes seven days from the last answer for a daily check. */
    private const OUTAGE_SECONDS = 6 * 86400;
    /** So that an outage costs one slow page now and then, and not every page. */
    private const RETRY_SECONDS = 900;
    /** For NTP corrections, and for web servers that share a store. */
    private const CLOCK_TOLERANCE = 300;

    public string $key = '';
    /** @var array<string, string> The domain, fingerprint and product that the verdict is about. */
    public array $scope = [];
    /** @var array<string, mixed>|null The server's last answer. */
    public ?array $verdict = null;
    public ?int $checkedAt = null;
    /** The last attempt since that answer. */
    public ?int $triedAt = null;
    /** Why that attempt failed. */
    public ?string $failure = null;
    public int $latestSeen = 0;

    /**
     * @param array<string, string> $scope
     * @param array<string, mixed> $verdict
     */
    public static function answered(string $key, array $scope, array $verdict, int $now): self
    {
        // Quotas are the server's last step, so all else has passed. One spent meter must not lock every feature.
        if ($verdict['reason'] === 'usage_limit') {
            $verdict = ['valid' => true, 'reason' => null, 'message' => null] + $verdict;
        }
        $record = new self();
        $record->key = $key;
        $record->scope = $scope;
        $record->verdict = $verdict;
        $record->checkedAt = $now;
        // A signed answer also forgives a clock that once ran ahead.
        $record->latestSeen = $now;

        return $record;
    }

    public function state(int $now): string
    {
        if ($this->verdict === null) {
            return Status::UNREACHABLE;
        }
        if (!$this->verdict['valid']) {
            $named = [Status::EXPIRED, Status::REVOKED, Status::SUSPENDED, Status::CANCELLED];

            return in_array($this->verdict['reason'], $named, true) ? $this->verdict['reason'] : Status::INVALID;
        }
        if ($this->isBehind($now)) {
            return Status::CLOCK_ERROR;
        }
        // Never under seven days, whatever the interval or the expiry: only the server knows of a renewal.
        $dueAfter = min($this->interval(), ($this->expiresAt() ?? PHP_INT_MAX) - $this->checkedAt);
        $lasts = max($dueAfter, self::FRESH_SECONDS) + self::OUTAGE_SECONDS;
        if (max($now, $this->latestSeen) > $this->checkedAt + $lasts) {
            return Status::UNREACHABLE;
        }
        if ($this->failure !== null) {
            return Status::OUTAGE;
        }

        return $this->verdict['in_grace'] ? Status::GRACE : Status::VALID;
    }

    /** Whether it is time to ask the server again. */
    public function isDue(int $now): bool
    {
        // A floating seat survives one failed heartbeat.
        $retry = min(self::RETRY_SECONDS, $this->interval(), intdiv($this->heartbeat(), 4));
        if ($this->triedAt !== null) {
            return abs($now - $this->triedAt) >= $retry;
        }
        if ($this->verdict === null || $this->isBehind($now)) {
            return true;
        }
        $age = $now - $this->checkedAt;
        if (!$this->verdict['valid']) {
            // A customer who has just paid should not wait a day.
            return $age >= $retry;
        }
        $expiry = $this->expiresAt();
        if ($expiry !== null && $expiry < $now) {
            // Grace days end at a time that only the server knows, so a long interval must not outlast them.
            return $this->checkedAt <= $expiry || $age >= min($this->interval(), self::FRESH_SECONDS);
        }

        return $age >= $this->interval();
    }

    /** Notes the time, and says whether that is worth a write. */
    public function see(int $now): bool
    {
        if ($now <= $this->latestSeen + self::CLOCK_TOLERANCE) {
            return false;
        }
        $this->latestSeen = $now;

        return true;
    }

    public function expiresAt(): ?int
    {
        return isset($this->verdict['expires_at']) ? (strtotime($this->verdict['expires_at']) ?: null) : null;
    }

    /** Seconds between checks: what the tier asks for, but often enough to keep a floating seat. */
    private function interval(): int
    {
        return min($this->verdict['revalidate'] ?? self::FRESH_SECONDS, intdiv($this->heartbeat(), 2));
    }

    private function heartbeat(): int
    {
        return $this->verdict['heartbeat'] ?? PHP_INT_MAX;
    }

    private function isBehind(int $now): bool
    {
        return $now < $this->latestSeen - self::CLOCK_TOLERANCE;
    }
}
