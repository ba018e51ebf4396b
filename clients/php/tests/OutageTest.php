<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\SiteTestCase;

final class OutageTest extends SiteTestCase
{
    public function testTheServerIsAskedOnceADay(): void
    {
        $this->activated();
        $this->now += self::DAY - 1;
        $this->client()->validate();
        self::assertCount(1, $this->relay->requests());

        $this->now += 1;
        $this->client()->status();
        self::assertCount(1, $this->relay->requests());
        self::assertSame($this->now, $this->client()->validate()->checkedAt());
        self::assertCount(2, $this->relay->requests());
    }

    public function testPaidFeaturesLastSevenDaysAndComeBackWithTheServer(): void
    {
        $this->activated();
        $this->relay->set('drop');

        $this->now += 6 * self::DAY;
        self::assertPaid('outage', $this->client()->validate());
        $this->now += self::DAY;
        self::assertPaid('outage', $this->client()->validate());
        $this->now += 1;
        self::assertFallback('unreachable', $this->client()->status());
        $this->now += self::DAY;
        self::assertFallback('unreachable', $this->client()->validate());

        $this->relay->set('pass');
        $this->now += 15 * self::MINUTE;
        self::assertPaid('valid', $this->client()->validate());
        self::assertNull($this->client()->status()->failure());
    }

    public function testAnOutageDoesNotSlowEveryPage(): void
    {
        $this->activated();
        $this->relay->set('503');
        $this->now += self::DAY;
        $this->client()->validate();
        $this->now += 14 * self::MINUTE;

        self::assertStringContainsString('503', $this->client()->validate()->failure());
        self::assertCount(2, $this->relay->requests());
    }

    public function testSettingTheClockBackBuysNoTime(): void
    {
        $this->activated();
        $this->relay->set('drop');
        $this->now += 8 * self::DAY;
        $this->client()->status();
        $this->now -= 7 * self::DAY;

        self::assertFallback('clock_error', $this->client()->validate());
    }

    public function testASmallClockCorrectionIsHarmless(): void
    {
        $this->activated();
        $this->now -= 4 * self::MINUTE;

        self::assertPaid('valid', $this->client()->status());
    }

    public function testAnAnswerForgivesAClockThatRanAhead(): void
    {
        $this->now += 3650 * self::DAY;
        $this->activated();
        $this->now -= 3650 * self::DAY;

        self::assertPaid('valid', $this->client()->validate());
    }

    public function testAnExpiryPromptsACheckButDoesNotShortenTheSevenDays(): void
    {
        $this->activated([], ['expires_at' => gmdate('c', $this->now + self::DAY / 2)]);
        $this->relay->set('drop');

        $this->now += self::DAY / 2 + 1;
        self::assertPaid('outage', $this->client()->validate());
        $this->now += 7 * self::DAY;
        self::assertFallback('unreachable', $this->client()->validate());
    }
}
