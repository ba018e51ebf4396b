<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\SiteTestCase;

final class RefusalTest extends SiteTestCase
{
    /**
     * @dataProvider changes
     * @param array<string, string> $change
     */
    public function testASignedRefusalTakesEffectAtOnceAndOutlastsAnOutage(array $change, string $state): void
    {
        $this->server->change($this->activated(), $change);
        self::assertFallback($state, $this->client()->validate(true));

        $this->relay->set('drop');
        self::assertFallback($state, $this->client()->validate(true));
    }

    public static function changes(): iterable
    {
        yield [['status' => 'revoked'], 'revoked'];
        yield [['status' => 'suspended'], 'suspended'];
        yield [['status' => 'cancelled'], 'cancelled'];
        yield [['expires_at' => '2020-01-01'], 'expired'];
        yield [['domain' => 'other.example.org'], 'invalid'];
    }

    public function testGraceDaysKeepAccess(): void
    {
        $key = $this->activated(['grace_days' => 10]);
        $this->server->change($key, ['expires_at' => gmdate('c', time() - self::DAY)]);

        self::assertPaid('grace', $this->client()->validate(true));
    }

    public function testALiftedSuspensionIsNoticedWithinAQuarterOfAnHour(): void
    {
        $key = $this->activated();
        $this->server->change($key, ['status' => 'suspended']);
        $this->client()->validate(true);
        $this->server->change($key, ['status' => 'active']);
        $this->now += 15 * self::MINUTE;

        self::assertPaid('valid', $this->client()->validate());
    }

    public function testARefusedActivationOfTheStoredKeyCountsToo(): void
    {
        $key = $this->activated();
        $this->server->change($key, ['status' => 'revoked']);

        self::assertFails('revoked', fn () => $this->client()->activate($key));
        self::assertFallback('revoked', $this->client()->status());
    }
}
