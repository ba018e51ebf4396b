<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

use Keydesk\Client\Client;
use Keydesk\Client\Entitlements;
use Keydesk\Client\FileStore;
use Keydesk\Client\LicenseException;
use Keydesk\Client\Status;
use PHPUnit\Framework\TestCase;

/** A customer's site, with a clock that the test moves, talking to the real server through a relay. */
abstract class SiteTestCase extends TestCase
{
    protected const MINUTE = 60;
    protected const DAY = 86400;

    protected Server $server;
    protected Relay $relay;
    protected Scratch $folder;
    protected string $file;
    protected int $now;

    protected function setUp(): void
    {
        $this->server = Server::shared();
        $this->relay = new Relay($this->server);
        $this->folder = new Scratch();
        $this->file = $this->folder->path . '/license';
        $this->now = time();
    }

    protected function tearDown(): void
    {
        unset($this->relay, $this->folder);
    }

    /**
     * A new client each time, as each PHP request has.
     *
     * @param array<string, mixed> $options
     */
    protected function client(array $options = []): Client
    {
        return new Client($options + [
            'serverUrl' => $this->relay->url,
            'publicKey' => $this->server->publicKey,
            'store' => new FileStore($this->file),
            'secret' => 'a secret of this site alone',
            'domain' => 'shop.example.com',
            'fallback' => new Entitlements('community', ['export' => true], ['users' => 5]),
            'clock' => fn (): int => $this->now,
            'timeout' => 60,
        ]);
    }

    /**
     * @param array<string, mixed> $tier
     * @param array<string, mixed> $license
     * @return string The key.
     */
    protected function activated(array $tier = [], array $license = []): string
    {
        $key = $this->server->issue($tier, $license);
        $this->client()->activate($key);

        return $key;
    }

    protected static function assertPaid(string $state, Status $status): void
    {
        self::assertSame([$state, true, true, 50], self::gates($status));
    }

    protected static function assertFallback(string $state, Status $status): void
    {
        self::assertSame([$state, false, true, 5], self::gates($status));
    }

    protected static function assertFails(string $reason, callable $action): void
    {
        try {
            $action();
        } catch (LicenseException $failure) {
            self::assertSame($reason, $failure->reason(), $failure->getMessage());

            return;
        }
        self::fail("Expected the failure $reason.");
    }

    /** @return mixed[] */
    private static function gates(Status $status): array
    {
        return [$status->state(), $status->has('sso'), $status->has('export'), $status->limit('users')];
    }
}
