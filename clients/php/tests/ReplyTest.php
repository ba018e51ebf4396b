<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\Server;
use Keydesk\Client\Tests\Support\SiteTestCase;

final class ReplyTest extends SiteTestCase
{
    /** @dataProvider faults */
    public function testAnUntrustedReplyNeitherRevokesNorProlongs(string $fault): void
    {
        $key = $this->activated();
        $this->relay->set($fault);
        $client = $this->client($fault === 'hang' ? ['timeout' => 0.1] : []);

        $this->now += 6 * self::DAY;
        self::assertPaid('outage', $client->validate());
        $this->now += 2 * self::DAY;
        self::assertFallback('unreachable', $client->validate());
        self::assertFails('unreachable', fn () => $client->activate($key));
        self::assertSame([], preg_grep('/elsewhere/', $this->relay->requests()));
    }

    public static function faults(): iterable
    {
        $faults = ['drop', 'hang', '503', '429', 'refuse', 'redirect', 'flood', 'unsign', 'forge', 'replay'];
        foreach ([...$faults, 'swap-key'] as $fault) {
            yield "relay: $fault" => [$fault];
        }
    }

    public function testAForgedValidDoesNotUndoARevocation(): void
    {
        $this->server->change($this->activated(), ['status' => 'revoked']);
        $this->client()->validate(true);
        $this->relay->set('forge');

        self::assertFallback('revoked', $this->client()->validate(true));
    }

    public function testAnotherVendorsServerIsNotBelievedAndItsRateLimitIsAnOutage(): void
    {
        $other = new Server('--failed-lookups', '1');
        $key = $other->issue();
        self::assertFails('bad_signature', fn () => $this->client(['serverUrl' => $other->url])->activate($key));

        $client = $this->client(['serverUrl' => $other->url, 'publicKey' => $other->publicKey]);
        self::assertFails('invalid_dlid', fn () => $client->activate('unknown'));
        self::assertFails('unreachable', static function () use ($client): void {
            // More than one, in case the limit's minute ends in between.
            array_map([$client, 'check'], ['first', 'second', 'third']);
        });
    }

    public function testAWrongPublicKeyIsNamedAndNeitherRevokesNorProlongs(): void
    {
        $key = $this->activated();
        $wrong = bin2hex(sodium_crypto_sign_publickey(sodium_crypto_sign_keypair()));
        $client = $this->client(['publicKey' => $wrong]);

        self::assertFails('bad_signature', fn () => $client->check($key));
        self::assertPaid('outage', $client->validate(true));
        self::assertStringContainsString('public key', $client->status()->failure());
        $this->now += 8 * self::DAY;
        self::assertFallback('unreachable', $client->validate());
    }

    public function testThePublicKeyMayBeDer(): void
    {
        $der = hex2bin('302a300506032b6570032100' . $this->server->publicKey);

        foreach ([base64_encode($der), bin2hex($der)] as $text) {
            self::assertPaid('valid', $this->client(['publicKey' => $text])->activate($this->server->issue()));
        }
    }

    public function testAProxyMayRewriteTheDate(): void
    {
        $this->relay->set('rewrite-date');

        self::assertPaid('valid', $this->client()->activate($this->server->issue()));
    }

    public function testAnyTrustedKeyMaySign(): void
    {
        $next = bin2hex(sodium_crypto_sign_publickey(sodium_crypto_sign_keypair()));
        $client = $this->client(['publicKey' => [$next, $this->server->publicKey]]);

        self::assertPaid('valid', $client->activate($this->server->issue()));
    }
}
