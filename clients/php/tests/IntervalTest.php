<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\SiteTestCase;

/** A tier's `revalidate` and `heartbeat`. */
final class IntervalTest extends SiteTestCase
{
    private const FLOATING = ['binding' => 'machine', 'heartbeat' => '10 minutes'];

    /**
     * @dataProvider intervals
     * @param array<string, mixed> $tier
     */
    public function testTheTierSaysWhenToAskAgain(array $tier, int $seconds): void
    {
        $client = $this->client(['fingerprint' => 'machine-one']);
        $client->activate($this->server->issue($tier));

        $this->assertAsksAfter($seconds, [$client, 'validate']);
    }

    public static function intervals(): iterable
    {
        yield [['revalidate' => '5 minutes'], 5 * self::MINUTE];
        yield [['revalidate' => '30 days'], 30 * self::DAY];
        yield [self::FLOATING, 5 * self::MINUTE];
        yield [self::FLOATING + ['revalidate' => '30 days'], 5 * self::MINUTE];
        yield [self::FLOATING + ['revalidate' => '2 minutes'], 2 * self::MINUTE];
    }

    public function testAForcedCheckAsksAtOnceAndLearnsANewInterval(): void
    {
        $key = $this->activated(['revalidate' => '30 days']);
        $this->server->change($key, ['tier' => $this->server->tier()]);
        $this->client()->validate(true);

        $this->assertAsksAfter(self::DAY, [$this->client(), 'validate']);
    }

    public function testAShortIntervalIsKeptAfterARefusalAndInAnOutage(): void
    {
        $this->server->change($this->activated(['revalidate' => '5 minutes']), ['status' => 'suspended']);
        self::assertFallback('suspended', $this->client()->validate(true));
        $this->relay->set('drop');

        $this->assertAsksAfter(5 * self::MINUTE, [$this->client(), 'validate']);
        $this->assertAsksAfter(5 * self::MINUTE, [$this->client(), 'validate']);
    }

    public function testAFailedHeartbeatIsTriedAgainBeforeTheSeatIsLost(): void
    {
        $client = $this->client(['fingerprint' => 'machine-one']);
        $client->activate($this->server->issue(self::FLOATING));
        $this->relay->set('drop');

        $this->assertAsksAfter(300, [$client, 'validate']);
        $this->assertAsksAfter(150, [$client, 'validate']);
    }

    public function testALicenseOnItsGraceDaysIsCheckedDaily(): void
    {
        $key = $this->activated(['revalidate' => '30 days', 'grace_days' => 10]);
        $this->server->change($key, ['expires_at' => gmdate('c', $this->now - self::DAY)]);
        self::assertPaid('grace', $this->client()->validate(true));

        $this->assertAsksAfter(self::DAY, [$this->client(), 'validate']);
    }

    /** @dataProvider outages */
    public function testAnOutageIsCountedFromWhenACheckFellDue(string $revalidate, int $expiresIn, int $days): void
    {
        $expiry = gmdate('c', $this->now + $expiresIn * self::DAY);
        $this->activated(['revalidate' => $revalidate], ['expires_at' => $expiry]);
        $this->relay->set('drop');

        $this->now += $days * self::DAY;
        self::assertPaid('outage', $this->client()->validate());
        $this->now += 1;
        self::assertFallback('unreachable', $this->client()->validate());
    }

    public static function outages(): iterable
    {
        yield ['1 minute', 365, 7];
        yield ['30 days', 365, 36];
        yield ['30 days', 3, 9];
    }

    private function assertAsksAfter(int $seconds, callable $validate): void
    {
        $before = count($this->relay->requests());
        $this->now += $seconds - 1;
        $validate();
        self::assertCount($before, $this->relay->requests());
        $this->now += 1;
        $validate();
        self::assertCount($before + 1, $this->relay->requests());
    }
}
