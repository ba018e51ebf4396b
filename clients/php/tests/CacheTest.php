<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\FileStore;
use Keydesk\Client\Store;
use Keydesk\Client\Tests\Support\SiteTestCase;

final class CacheTest extends SiteTestCase
{
    public function testTheKeyIsNotInTheFileAUrlOrADump(): void
    {
        $key = $this->activated();
        $client = $this->client(['clock' => 'time']);
        $sealed = file_get_contents($this->file);
        $visible = [$sealed, base64_decode($sealed), $this->relay->requests(), $client->validate(true), $client];

        self::assertStringNotContainsString($key, print_r($visible, true));
        self::assertSame(0600, fileperms($this->file) & 0777);
        self::assertSame([$this->file], glob("{$this->file}*"));
    }

    /** @dataProvider damage */
    public function testATamperedCacheFallsBackUntilTheKeyIsEnteredAgain(callable $damage): void
    {
        $key = $this->activated();
        file_put_contents($this->file, $damage(file_get_contents($this->file)));

        self::assertFallback('unlicensed', $this->client()->validate());
        self::assertPaid('valid', $this->client()->activate($key));
    }

    public static function damage(): iterable
    {
        yield 'one character' => [fn ($text) => substr_replace($text, $text[99] === 'A' ? 'B' : 'A', 99, 1)];
        yield 'cut short' => [fn ($text) => substr($text, 0, 40)];
        yield 'empty' => [fn () => ''];
        yield 'plain JSON' => [fn () => '{"verdict":{"valid":true}}'];
    }

    public function testAnotherSecretCannotReadIt(): void
    {
        $this->activated();

        self::assertFallback('unlicensed', $this->client(['secret' => 'the secret of another site'])->status());
    }

    public function testACopiedSiteDoesNotInheritTheVerdict(): void
    {
        $this->activated();
        $copy = $this->client(['domain' => 'copy.example.org']);

        self::assertFallback('unreachable', $copy->status());
        self::assertSame('domain_limit', $copy->validate()->reason());
    }

    public function testActivationReportsAStoreThatCannotBeWritten(): void
    {
        $client = $this->client(['store' => new FileStore("{$this->file}/missing/license")]);

        self::assertFails('storage', fn () => $client->activate($this->server->issue()));
    }

    public function testAFullDiskNeitherCrashesNorHidesARevocation(): void
    {
        $this->server->change($this->activated(), ['status' => 'revoked']);
        $full = $this->createStub(Store::class);
        $full->method('read')->willReturn(file_get_contents($this->file));
        $full->method('write')->willThrowException(new \RuntimeException('No space left.'));
        $this->now += self::DAY;

        self::assertFallback('revoked', $this->client(['store' => $full])->validate());
    }

    public function testACheckUnderWayDoesNotBringBackARemovedKey(): void
    {
        $this->activated();
        $store = $this->createMock(Store::class);
        $store->method('read')->willReturnOnConsecutiveCalls(file_get_contents($this->file), null);
        // The one write notes the attempt, before the request.
        $store->expects(self::once())->method('write');

        self::assertFallback('unlicensed', $this->client(['store' => $store])->validate(true));
    }
}
