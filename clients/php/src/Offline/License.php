<?php

declare(strict_types=1);

namespace Keydesk\Client\Offline;

use Keydesk\Client\Entitlements;
use Keydesk\Client\Internal\Gates;
use Keydesk\Client\LicenseException;

/** What an offline key allowed when it was verified. The gates answer from the fallback unless it grants access. */
final class License
{
    use Gates;

    public const VALID = 'valid';
    public const GRACE = 'grace';
    public const EXPIRED = 'expired';
    public const INVALID = 'invalid';
    public const WRONG_DEPLOYMENT = 'wrong_deployment';
    public const REVOKED = 'revoked';
    public const CLOCK_ERROR = 'clock_error';

    private const MESSAGES = [
        self::VALID => 'The license is valid.',
        self::GRACE => 'The license has expired and will stop working soon. Renew it now.',
        self::EXPIRED => 'The license has expired. Renew it and install the new license key.',
        self::WRONG_DEPLOYMENT => 'The license key is for another installation. Ask the vendor for a key for this one.',
        self::REVOKED => 'The license key has been revoked. Contact the vendor.',
        self::CLOCK_ERROR => 'This computer\'s clock appears to be behind. Correct the date and time; '
            . 'if they are right, ask the vendor for a newly issued license key.',
    ];

    private string $state;
    /** @var array<string, mixed>|null */
    private ?array $claims;
    private ?string $reason;
    private string $message;
    private int $latestSeen;
    private int $latestIssueSeen;

    /**
     * @internal
     * @param array<string, mixed>|null $claims
     */
    public function __construct(
        string $state,
        ?array $claims,
        ?LicenseException $error,
        Entitlements $fallback,
        int $latestSeen,
        int $latestIssueSeen
    ) {
        $this->state = $state;
        $this->claims = $claims;
        $this->reason = $error === null ? null : $error->reason();
        $this->message = $error === null ? self::MESSAGES[$state] : $error->getMessage();
        $this->latestSeen = $latestSeen;
        $this->latestIssueSeen = $latestIssueSeen;
        $this->inForce = $fallback;
        if ($this->grantsAccess()) {
            ['tier' => $tier, 'features' => $features, 'limits' => $limits] = $claims;
            $this->inForce = (new Entitlements($tier, $features, $limits, $claims['products'] ?? []))->over($fallback);
        }
    }

    /** One of the constants. */
    public function state(): string
    {
        return $this->state;
    }

    public function grantsAccess(): bool
    {
        return in_array($this->state, [self::VALID, self::GRACE], true);
    }

    /** Why the state is `invalid`, such as `bad_signature`; null in every other state. */
    public function reason(): ?string
    {
        return $this->reason;
    }

    /** The state as a sentence in English. */
    public function message(): string
    {
        return $this->message;
    }

    /**
     * The claims, if a trusted key signed them. An expired or revoked key has them too, so they are for display.
     *
     * @return array<string, mixed>|null
     */
    public function claims(): ?array
    {
        return $this->claims;
    }

    /** Whether the license grants access and includes a release published at this Unix time. */
    public function coversRelease(int $publishedAt): bool
    {
        return $this->grantsAccess() && $publishedAt <= ($this->claims['updates_until'] ?? $publishedAt);
    }

    /** To store, and pass back as the option of the same name. */
    public function latestSeen(): int
    {
        return $this->latestSeen;
    }

    /** To store, and pass back as the option of the same name. */
    public function latestIssueSeen(): int
    {
        return $this->latestIssueSeen;
    }
}
