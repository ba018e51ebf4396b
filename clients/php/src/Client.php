<?php

declare(strict_types=1);

namespace Keydesk\Client;

use Keydesk\Client\Internal\Api;
use Keydesk\Client\Internal\Options;
use Keydesk\Client\Internal\PublicKeys;
use Keydesk\Client\Internal\Record;
use Keydesk\Client\Internal\Vault;

/** One site's license: activated once, checked as often as its tier asks, and remembered through an outage. */
final class Client
{
    /** Refusals that are about the license on this site, whichever route gave them. */
    private const ENDS_ACCESS = [
        'invalid_dlid', 'revoked', 'suspended', 'cancelled', 'expired', 'binding_required', 'domain_mismatch',
        'ip_not_allowed', 'not_activated', 'domain_limit', 'machine_limit',
    ];

    private Api $api;
    private Vault $vault;
    /** @var array<string, string> */
    private array $site;
    /** @var array<string, string> */
    private array $scope;
    private Entitlements $fallback;
    private \Closure $clock;

    /**
     * @param array{
     *     serverUrl: string, publicKey: string|list<string>, store: Store, secret: string, domain?: string,
     *     fingerprint?: string, product?: string, fallback?: Entitlements, timeout?: float, clock?: callable(): int
     * } $options
     * @throws \InvalidArgumentException
     */
    public function __construct(
        #[\SensitiveParameter]
        array $options
    ) {
        $options = Options::resolve($options, ['serverUrl', 'publicKey', 'store', 'secret'], [
            'domain' => '',
            'fingerprint' => '',
            'product' => '',
            'fallback' => new Entitlements(),
            'timeout' => 5,
            'clock' => 'time',
        ]);
        $keys = new PublicKeys((array) $options['publicKey']);
        $this->api = new Api($options['serverUrl'], $keys, $options['timeout']);
        $this->vault = new Vault($options['store'], $options['secret']);
        $this->site = array_filter(['domain' => $options['domain'], 'fingerprint' => $options['fingerprint']]);
        if ($this->site === []) {
            throw new \InvalidArgumentException('Name this site with a domain or a fingerprint.');
        }
        $this->scope = $this->site + array_filter(['product' => $options['product']]);
        $this->fallback = $options['fallback'];
        $this->clock = \Closure::fromCallable($options['clock']);
    }

    /**
     * Takes a seat and stores the key. A key that is refused does not replace the stored one, and one that
     * cannot be stored takes no seat.
     *
     * @throws LicenseException
     */
    public function activate(
        #[\SensitiveParameter]
        string $key
    ): Status {
        $key = self::wellFormed($key);
        $this->vault->probe();
        $hadSeat = $this->holdsSeat($key);
        // Activation knows no product, and a key for another one must not lose a seat here.
        if (isset($this->scope['product'])) {
            $verdict = $this->api->post('validate', ['dlid' => $key] + $this->scope);
            if ($verdict['reason'] === 'no_entitlement') {
                $this->noteRefusal($key, $verdict);
                throw new LicenseException($verdict['reason'], $verdict['message']);
            }
        }
        $record = Record::answered($key, $this->scope, $this->ask('activate', $key), $this->now());
        $former = $this->vault->load();
        try {
            $this->vault->save($record);
        } catch (LicenseException $unwritable) {
            if (!$hadSeat) {
                $this->tryToFreeSeat($record);
            }
            throw $unwritable;
        }
        if ($former !== null && !Key::same($former->key, $key)) {
            $this->tryToFreeSeat($former);
        }

        return $this->statusOf($record);
    }

    /** What is remembered. This never uses the network and never throws. */
    public function status(): Status
    {
        return $this->statusOf($this->load());
    }

    /** Like status(), but first asks the server if that is due or `$force` is set. This never throws. */
    public function validate(bool $force = false): Status
    {
        $record = $this->load();
        if ($record === null || !($force || $record->isDue($this->now()))) {
            return $this->statusOf($record);
        }
        // Noted first, so that requests which arrive meanwhile do not all wait for the server too.
        $record->triedAt = $this->now();
        $this->vault->trySave($record);
        try {
            $answered = $this->verdictOn($record->key);
        } catch (LicenseException $failure) {
            $answered = null;
        }
        // Another request may have changed the key meanwhile, or had an answer that a failure must not undo.
        $latest = $this->load();
        if ($latest === null || $latest->key !== $record->key) {
            // On a tier with `auto_activate`, this check may have taken back the seat that the other request freed.
            $isGone = $latest === null ? $this->vault->isEmpty() : !Key::same($latest->key, $record->key);
            if ($isGone && $answered !== null && $answered->verdict['valid']) {
                $this->tryToFreeSeat($record);
            }

            return $this->statusOf($latest);
        }
        if ($answered === null) {
            $latest->failure = $failure->getMessage();
        }
        $this->vault->trySave($answered ?? $latest);

        return $this->statusOf($answered ?? $latest);
    }

    /**
     * What the server says of any key on this site. It stores nothing, and takes a seat only on a tier with
     * `auto_activate`.
     *
     * @throws LicenseException Where there is no verdict.
     */
    public function check(
        #[\SensitiveParameter]
        string $key
    ): Status {
        return $this->statusOf($this->verdictOn(self::wellFormed($key)));
    }

    /**
     * Frees the seat and forgets the key. If the server cannot be reached the key stays, or the seat would be lost.
     *
     * @throws LicenseException
     */
    public function deactivate(): void
    {
        $record = $this->vault->load();
        try {
            if ($record !== null) {
                // A key that could not be forgotten would take its seat again on a tier with `auto_activate`.
                $this->vault->probe();
                $this->api->post('deactivate', ['dlid' => $record->key] + $this->site);
            }
        } catch (LicenseException $refusal) {
            if (!in_array($refusal->reason(), self::ENDS_ACCESS, true)) {
                throw $refusal;
            }
        }
        $this->vault->save(null);
    }

    /**
     * Counts all of `$amount` against a quota, or with the reason `usage_limit` none of it. 0 only asks, and a
     * negative amount lowers a `total` meter.
     *
     * @throws LicenseException
     */
    public function usage(string $meter, int $amount = 1): Usage
    {
        $record = $this->vault->load();
        if ($record === null) {
            throw new LicenseException(Status::UNLICENSED, $this->statusOf(null)->message());
        }

        return new Usage($this->ask('usage', $record->key, ['meter' => $meter, 'amount' => $amount]));
    }

    /**
     * @param array<string, mixed> $fields
     * @return array<string, mixed>
     */
    private function ask(
        string $route,
        #[\SensitiveParameter]
        string $key,
        array $fields = []
    ): array {
        try {
            return $this->api->post($route, ['dlid' => $key] + $this->site + $fields);
        } catch (LicenseException $refusal) {
            if (in_array($refusal->reason(), self::ENDS_ACCESS, true)) {
                $this->noteRefusal($key, ['reason' => $refusal->reason(), 'message' => $refusal->getMessage()]);
            }
            throw $refusal;
        }
    }

    private function verdictOn(
        #[\SensitiveParameter]
        string $key
    ): Record {
        $verdict = $this->api->post('validate', ['dlid' => $key] + $this->scope);

        return Record::answered($key, $this->scope, $verdict, $this->now());
    }

    /** @param array<string, mixed> $refusal */
    private function noteRefusal(string $key, array $refusal): void
    {
        $record = $this->load();
        if ($record !== null && Key::same($record->key, $key)) {
            $verdict = ['valid' => false] + $refusal + ($record->verdict ?? []);
            $this->vault->trySave(Record::answered($record->key, $this->scope, $verdict, $this->now()));
        }
    }

    private function holdsSeat(
        #[\SensitiveParameter]
        string $key
    ): bool {
        $record = $this->load();

        // A license keeps its seats through any other refusal, such as an expiry.
        return isset($record->verdict) && Key::same($record->key, $key)
            && !in_array($record->verdict['reason'], ['not_activated', 'domain_limit', 'machine_limit'], true);
    }

    private function tryToFreeSeat(Record $record): void
    {
        try {
            $this->api->post('deactivate', ['dlid' => $record->key] + $this->site);
        } catch (LicenseException $failure) {
            // Nothing here depends on it, and the vendor can free the seat.
        }
    }

    private function load(): ?Record
    {
        $record = $this->vault->load();
        // A copy of a site brings the key along, but not the original's verdict.
        if ($record !== null && $record->scope !== $this->scope) {
            $key = $record->key;
            $record = new Record();
            $record->key = $key;
            $record->scope = $this->scope;
        } elseif ($record !== null && $record->see($this->now())) {
            $this->vault->trySave($record);
        }

        return $record;
    }

    private function statusOf(?Record $record): Status
    {
        return new Status($record, $this->now(), $this->fallback);
    }

    private function now(): int
    {
        return ($this->clock)();
    }

    private static function wellFormed(
        #[\SensitiveParameter]
        string $key
    ): string {
        if (Key::format($key) === null) {
            throw new LicenseException('invalid_dlid', 'This is not a license key. Paste the whole key, on one line.');
        }

        return Key::clean($key);
    }
}
