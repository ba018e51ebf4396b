<?php

declare(strict_types=1);

namespace Keydesk\Client\Offline;

use Keydesk\Client\Entitlements;
use Keydesk\Client\Internal\Envelope;
use Keydesk\Client\Internal\Fields;
use Keydesk\Client\Internal\Options;
use Keydesk\Client\Internal\PublicKeys;
use Keydesk\Client\LicenseException;

/** Checks offline keys against the vendor's public keys and what is known about this installation. */
final class Verifier
{
    private const DAY = 86400;
    private const DEFAULT_GRACE_DAYS = 14;
    private const MAX_TOKEN_BYTES = 65536;
    private const MAX_LIST_BYTES = 8388608;
    /** Signed ahead of a list's payload, so that lists and tokens cannot pass for each other. */
    private const LIST_CONTEXT = "keydesk-revocations-v1\n";

    private const CLAIMS = [
        'iss' => 'string', 'sub' => 'string', 'iat' => 'int', 'exp' => 'int', 'tier' => 'string',
        'features' => 'bools', 'limits' => 'limits', 'deployment_ids' => '?strings', 'grace_days' => '?count',
        'products' => '?strings', 'license_id' => '?string', 'org_name' => '?string', 'jti' => '?string',
        'kid' => '?string', 'updates_until' => '?int',
    ];
    private const LIST_FIELDS = [
        'iss' => 'string', 'sequence' => 'count', 'issued_at' => 'int', 'licenses' => 'strings', 'tokens' => 'strings',
    ];

    private PublicKeys $keys;
    private ?string $deployment;
    private Entitlements $fallback;
    private \Closure $clock;
    private int $clockTolerance;
    private int $latestSeen;
    private ?int $latestIssueSeen;
    private int $revocationsSeen;
    /** @var array<string, mixed> */
    private array $revocations = ['sequence' => 0, 'licenses' => [], 'tokens' => []];

    /**
     * @param array{
     *     publicKey: string|list<string>, deployment?: string, fallback?: Entitlements, clock?: callable(): int,
     *     clockTolerance?: int, latestSeen?: int, latestIssueSeen?: int, revocationsSeen?: int
     * } $options
     * @throws \InvalidArgumentException
     */
    public function __construct(array $options)
    {
        $options = Options::resolve($options, ['publicKey'], [
            'deployment' => null,
            'fallback' => new Entitlements(),
            'clock' => 'time',
            'clockTolerance' => 0,
            'latestSeen' => 0,
            'latestIssueSeen' => null,
            'revocationsSeen' => 0,
        ]);
        $this->keys = new PublicKeys((array) $options['publicKey']);
        $this->deployment = $options['deployment'] === null ? null : trim($options['deployment']);
        $this->fallback = $options['fallback'];
        $this->clock = \Closure::fromCallable($options['clock']);
        $this->clockTolerance = $options['clockTolerance'];
        $this->latestSeen = $options['latestSeen'];
        $this->latestIssueSeen = $options['latestIssueSeen'];
        $this->revocationsSeen = $options['revocationsSeen'];
    }

    /**
     * Puts a signed revocation list in force, and gives its sequence number to store for `revocationsSeen`.
     *
     * @throws LicenseException The list already loaded then stays in force.
     */
    public function loadRevocations(string $list): int
    {
        $payload = Envelope::open($list, self::MAX_LIST_BYTES, $this->keys, self::LIST_CONTEXT);
        $revocations = Fields::read($payload, self::LIST_FIELDS, 'bad_revocations');
        if ($revocations['sequence'] < $this->revocationsSeen) {
            throw new LicenseException(
                'old_revocations',
                "This revocation list is older than list {$this->revocationsSeen}, which was already in use."
            );
        }
        $this->revocations = $revocations;

        return $this->revocationsSeen = $revocations['sequence'];
    }

    /** Any input gives an answer; pass an empty string when no key is installed. */
    public function verify(string $token): License
    {
        $claims = null;
        $error = null;
        $seen = [$this->latestSeen, $this->latestIssueSeen ?? 0];
        try {
            $payload = Envelope::open($token, self::MAX_TOKEN_BYTES, $this->keys);
            $claims = Fields::read($payload, self::CLAIMS, 'bad_claims') + ['grace_days' => self::DEFAULT_GRACE_DAYS];
            $state = $this->objection($claims);
        } catch (LicenseException $error) {
            $state = License::INVALID;
        }
        if ($state === null) {
            $time = $this->believedTime($claims['iat']);
            $state = $time === null ? License::CLOCK_ERROR : self::stateAt($time, $claims);
            $seen = $time === null ? $seen : [$time, max($seen[1], $claims['iat'])];
        }

        return new License($state, $claims, $error, $this->fallback, ...$seen);
    }

    /**
     * A state that time cannot cure, if there is one.
     *
     * @param array<string, mixed> $claims
     */
    private function objection(array $claims): ?string
    {
        // Deleting the list would otherwise undo every revocation.
        if ($this->revocations['sequence'] < $this->revocationsSeen) {
            throw new LicenseException(
                'missing_revocations',
                "Revocation list {$this->revocationsSeen} was in use but is now missing. Restore it, or a later one."
            );
        }
        if (
            in_array($claims['license_id'] ?? null, $this->revocations['licenses'], true)
            || in_array($claims['jti'] ?? null, $this->revocations['tokens'], true)
        ) {
            return License::REVOKED;
        }
        $allowed = $claims['deployment_ids'] ?? [];

        return $allowed === [] || in_array($this->deployment, $allowed, true) ? null : License::WRONG_DEPLOYMENT;
    }

    private function believedTime(int $issuedAt): ?int
    {
        $now = ($this->clock)();
        // A day covers a machine set to the wrong time zone.
        if ($now < $issuedAt - self::DAY) {
            return null;
        }
        // Only the vendor can make a newer key, so the way out of a clock that once ran ahead is in their hands.
        if ($this->latestIssueSeen !== null && $issuedAt > $this->latestIssueSeen) {
            return $now;
        }

        // Judging by the later time means that the tolerance never buys the customer a second.
        return $now >= $this->latestSeen - $this->clockTolerance ? max($now, $this->latestSeen) : null;
    }

    /** @param array<string, mixed> $claims */
    private static function stateAt(int $time, array $claims): string
    {
        if ($time <= $claims['exp']) {
            return License::VALID;
        }

        return $time <= $claims['exp'] + $claims['grace_days'] * self::DAY ? License::GRACE : License::EXPIRED;
    }
}
