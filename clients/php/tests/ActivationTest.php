<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\FileStore;
use Keydesk\Client\Tests\Support\SiteTestCase;

final class ActivationTest extends SiteTestCase
{
    public function testASiteWithoutAKeyRunsOnTheFallbackAndAsksNobody(): void
    {
        self::assertFallback('unlicensed', $this->client()->validate());
        self::assertSame([], $this->relay->requests());
    }

    public function testAPastedKeyTakesOneSeatAndUnlocksItsTier(): void
    {
        $key = $this->server->issue([], ['expires_at' => '2090-03-01']);
        $this->client()->activate(" “\u{200B}" . strtoupper($key) . "”\n");
        $this->client()->activate($key);

        $status = $this->client()->status();
        self::assertPaid('valid', $status);
        self::assertSame('Pro', $status->tierName());
        self::assertSame('2090-03-01T23:59:59+00:00', gmdate('c', $status->expiresAt()));
        self::assertSame([true, false], [$status->hasProduct('crm'), $status->hasProduct('pos')]);
        self::assertSame([true, false], [$status->withinLimit('users', 50), $status->withinLimit('users', 51)]);
        self::assertFalse($status->withinLimit('misspelt', 0));
        self::assertSame(['shop.example.com'], $this->server->seats($key));
    }

    public function testASecondMachineIsRefusedUntilTheFirstLeaves(): void
    {
        $key = $this->server->issue(['binding' => 'machine']);
        $first = $this->client(['fingerprint' => 'machine-one']);
        $second = $this->client(['fingerprint' => 'machine-two', 'store' => new FileStore("{$this->file}2")]);
        $first->activate($key);

        self::assertFails('machine_limit', fn () => $second->activate($key));
        self::assertFallback('unlicensed', $second->status());

        $first->deactivate();
        self::assertFallback('unlicensed', $first->status());
        self::assertPaid('valid', $second->activate($key));
    }

    public function testAWrongKeyLeavesTheWorkingOneInPlace(): void
    {
        $this->activated();

        self::assertFails('invalid_dlid', fn () => $this->client()->activate('no-such-key'));
        self::assertFails('invalid_dlid', fn () => $this->client()->activate("two\nlines"));
        self::assertPaid('valid', $this->client()->status());
    }

    public function testANewKeyFreesTheSeatOfTheOldOne(): void
    {
        [$old, $new] = [$this->activated(), $this->activated()];

        self::assertSame([[], ['shop.example.com']], [$this->server->seats($old), $this->server->seats($new)]);
    }

    public function testTheSameKeyInAnotherLetterCaseKeepsItsSeat(): void
    {
        $this->activated([], ['key' => 'Schlüssel-7']);
        $this->client()->activate('SCHLÜSSEL-7');

        self::assertPaid('valid', $this->client()->validate(true));
    }

    public function testAKeyForAnotherProductTakesNoSeat(): void
    {
        $this->server->tier(['repos' => ['acme/pos']]);
        $key = $this->server->issue();

        self::assertFails('no_entitlement', fn () => $this->client(['product' => 'pos'])->activate($key));
        self::assertSame([], $this->server->seats($key));
        self::assertPaid('valid', $this->client(['product' => 'crm'])->activate($key));
    }

    public function testCheckingAKeyTakesNoSeatAndStoresNothing(): void
    {
        $key = $this->server->issue();

        self::assertSame('not_activated', $this->client()->check($key)->reason());
        self::assertSame([], $this->server->seats($key));
        self::assertFileDoesNotExist($this->file);
    }

    public function testDeactivatingInAnOutageKeepsTheKeyForAnotherTry(): void
    {
        $this->activated();
        $this->relay->set('drop');

        self::assertFails('unreachable', fn () => $this->client()->deactivate());
        self::assertPaid('valid', $this->client()->status());
    }

    public function testARevokedKeyCanBeRemoved(): void
    {
        $this->server->change($this->activated(), ['status' => 'revoked']);
        $this->client()->deactivate();

        self::assertFileDoesNotExist($this->file);
    }

    /**
     * @dataProvider badOptions
     * @param array<string, mixed> $options
     */
    public function testBadOptionsAreRefused(array $options, string $message): void
    {
        $this->expectException(\InvalidArgumentException::class);
        $this->expectExceptionMessage($message);
        $this->client($options);
    }

    public static function badOptions(): iterable
    {
        yield [['domian' => 'example.com'], 'Unknown option: domian'];
        yield [['store' => null], 'Missing option: store'];
        yield [['domain' => ''], 'a domain or a fingerprint'];
        yield [['serverUrl' => 'licenses.example.com'], 'an address like'];
        yield [['serverUrl' => 'http://127.0.0.1.example.com'], 'must use https'];
        yield [['publicKey' => 'abc'], 'public key'];
        yield [['publicKey' => '01' . str_repeat('00', 31)], 'public key'];
        // The base point, as the DER of an X25519 key.
        yield [['publicKey' => '302a300506032b656e03210058' . str_repeat('66', 31)], 'public key'];
        yield [['secret' => 'short'], 'at least 16 bytes'];
        yield [['timeout' => 0], 'above zero'];
    }
}
