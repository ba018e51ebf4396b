<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\FileStore;
use Keydesk\Client\Store;
use Keydesk\Client\Tests\Support\FailingStore;
use Keydesk\Client\Tests\Support\SiteTestCase;

final class AutoActivationTest extends SiteTestCase
{
    private const TIER = ['auto_activate' => true, 'max_activations' => 2];

    public function testACheckTakesAFreeSeatWithNoActivationStep(): void
    {
        $key = $this->server->issue(self::TIER);

        self::assertPaid('valid', $this->client()->check($key));
        self::assertSame(['shop.example.com'], $this->server->seats($key));
        self::assertSame([], preg_grep('/activate/', $this->relay->requests()));
    }

    public function testASiteThatMovedTakesASeatWhileOneIsFree(): void
    {
        $this->activated(self::TIER);

        self::assertPaid('valid', $this->client(['domain' => 'second.example.org'])->validate());
        self::assertSame('domain_limit', $this->client(['domain' => 'third.example.org'])->validate()->reason());
    }

    public function testAKeyForAnotherProductTakesNoSeat(): void
    {
        $this->server->tier(['repos' => ['acme/pos']]);
        $key = $this->server->issue(self::TIER);

        self::assertFails('no_entitlement', fn () => $this->client(['product' => 'pos'])->activate($key));
        self::assertSame([], $this->server->seats($key));
    }

    public function testAfterDeactivatingNoCheckTakesTheSeatAgain(): void
    {
        $key = $this->activated(self::TIER);
        $this->client()->deactivate();
        $this->now += 2 * self::DAY;

        self::assertFallback('unlicensed', $this->client()->validate(true));
        self::assertFails('unlicensed', fn () => $this->client()->usage('calls'));
        self::assertSame([], $this->server->seats($key));
    }

    public function testNorDoesACheckThatWasUnderWay(): void
    {
        $key = $this->activated(self::TIER);
        $store = $this->createStub(Store::class);
        $store->method('read')->willReturnCallback([new FileStore($this->file), 'read']);
        // The one write notes the attempt, just before the request.
        $store->method('write')->willReturnCallback(fn () => $this->client()->deactivate());

        self::assertFallback('unlicensed', $this->client(['store' => $store])->validate(true));
        self::assertSame([], $this->server->seats($key));
    }

    public function testAStoreThatFailsToBeReadDuringACheckCostsNoSeat(): void
    {
        $key = $this->activated(self::TIER);
        $store = new FailingStore($this->file, function (): void {
            if (preg_grep('/validate/', $this->relay->requests())) {
                throw new \RuntimeException('The database is gone.');
            }
        });
        $this->client(['store' => $store])->validate(true);

        self::assertSame(['shop.example.com'], $this->server->seats($key));
    }
}
