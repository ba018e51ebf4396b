<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\SiteTestCase;

final class UsageTest extends SiteTestCase
{
    private const METERED = ['quotas' => ['calls' => ['limit' => 10, 'per' => 'total']]];

    public function testAUseIsCountedWholeOrNotAtAll(): void
    {
        $this->activated(self::METERED);

        self::assertSame(
            ['used' => 8, 'remaining' => 2, 'limit' => 10, 'per' => 'total', 'warning' => 80],
            (array) $this->client()->usage('calls', 8)
        );
        self::assertFails('usage_limit', fn () => $this->client()->usage('calls', 3));
        self::assertSame(8, $this->client()->usage('calls', 0)->used);
    }

    public function testATotalFallsButNotBelowZero(): void
    {
        $this->activated(self::METERED);
        $this->client()->usage('calls', 10);

        self::assertSame(4, $this->client()->usage('calls', -4)->remaining);
        self::assertSame(0, $this->client()->usage('calls', -50)->used);
    }

    public function testASpentQuotaLeavesFeaturesOn(): void
    {
        $this->activated(self::METERED);
        $this->client()->usage('calls', 10);

        self::assertPaid('valid', $this->client()->validate(true));
    }

    public function testAnUnsigned429IsNotASpentQuota(): void
    {
        $this->activated(self::METERED);
        $this->relay->set('429');

        self::assertFails('unreachable', fn () => $this->client()->usage('calls'));
    }

    public function testAMistakeInTheCallSaysNothingAboutTheLicense(): void
    {
        self::assertFails('unlicensed', fn () => $this->client()->usage('calls'));
        $this->activated(['quotas' => ['calls' => ['limit' => 10, 'per' => 'month']]]);

        self::assertFails('invalid_input', fn () => $this->client()->usage('calls', -1));
        self::assertFails('invalid_input', fn () => $this->client()->usage('misspelt'));
        self::assertPaid('valid', $this->client()->status());
    }

    public function testARevocationMetWhileCountingTakesEffectAtOnce(): void
    {
        $this->server->change($this->activated(self::METERED), ['status' => 'revoked']);

        self::assertFails('revoked', fn () => $this->client()->usage('calls'));
        self::assertFallback('revoked', $this->client()->status());
    }
}
