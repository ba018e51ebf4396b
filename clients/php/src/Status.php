<?php

declare(strict_types=1);

namespace Keydesk\Client;

use Keydesk\Client\Internal\Gates;
use Keydesk\Client\Internal\Record;

/** Where a site's license stood at one moment. The gates answer from the fallback unless it grants access. */
final class Status
{
    use Gates;

    public const UNLICENSED = 'unlicensed';
    public const VALID = 'valid';
    public const GRACE = 'grace';
    public const OUTAGE = 'outage';
    public const UNREACHABLE = 'unreachable';
    public const CLOCK_ERROR = 'clock_error';
    public const EXPIRED = 'expired';
    public const REVOKED = 'revoked';
    public const SUSPENDED = 'suspended';
    public const CANCELLED = 'cancelled';
    public const INVALID = 'invalid';

    private const MESSAGES = [
        self::UNLICENSED => 'No license key has been entered.',
        self::VALID => 'The license is valid.',
        self::GRACE => 'The license has expired and will stop working soon. Renew it now.',
        self::OUTAGE => 'The license server cannot be reached. The license keeps working for now.',
        self::UNREACHABLE => 'The license could not be confirmed. Check that this site can reach the license server.',
        self::CLOCK_ERROR => 'This server\'s clock appears to be behind. Correct the date and time.',
    ];

    private string $state;
    private Record $record;
    private ?string $maskedKey;

    /** @internal */
    public function __construct(?Record $record, int $now, Entitlements $fallback)
    {
        $this->state = $record === null ? self::UNLICENSED : $record->state($now);
        $this->maskedKey = $record === null ? null : Key::mask($record->key);
        // A status gets dumped and logged, so it does not hold the key.
        $this->record = $record === null ? new Record() : clone $record;
        $this->record->key = '';
        $this->inForce = $fallback;
        if ($this->grantsAccess()) {
            ['tier' => $tier, 'features' => $features, 'limits' => $limits, 'products' => $products] = $record->verdict;
            $this->inForce = (new Entitlements($tier, $features, $limits, $products))->over($fallback);
        }
    }

    /** One of the constants. */
    public function state(): string
    {
        return $this->state;
    }

    public function grantsAccess(): bool
    {
        return in_array($this->state, [self::VALID, self::GRACE, self::OUTAGE], true);
    }

    /** The server's reason for a refusal, such as `revoked` or `not_activated`. */
    public function reason(): ?string
    {
        return $this->record->verdict['reason'] ?? null;
    }

    /** The state as a sentence in English. */
    public function message(): string
    {
        return self::MESSAGES[$this->state] ?? $this->record->verdict['message'];
    }

    /** Why the latest check got no answer; null if it got one. */
    public function failure(): ?string
    {
        return $this->record->failure;
    }

    public function maskedKey(): ?string
    {
        return $this->maskedKey;
    }

    /** The name of the license's tier, for display. It is there after a refusal too. */
    public function tierName(): ?string
    {
        return $this->record->verdict['tier_name'] ?? null;
    }

    /** Unix seconds; null for a lifetime license, or where there is none. */
    public function expiresAt(): ?int
    {
        return $this->record->expiresAt();
    }

    /** When the server last answered, in Unix seconds. */
    public function checkedAt(): ?int
    {
        return $this->record->checkedAt;
    }
}
