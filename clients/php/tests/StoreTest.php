<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\FailingStore;
use Keydesk\Client\Tests\Support\SiteTestCase;

/** Only root can act as two users. For anyone else, the cron job and the site are the same one. */
final class StoreTest extends SiteTestCase
{
    private const NOBODY = 65534;

    private int $user;
    private int $group;

    protected function setUp(): void
    {
        parent::setUp();
        $isRoot = posix_geteuid() === 0;
        [$this->user, $this->group] = $isRoot ? [self::NOBODY, self::NOBODY] : [posix_geteuid(), posix_getegid()];
    }

    /** @dataProvider folders */
    public function testTheSiteReadsWhatACronJobWrote(string $share, int $folderMode, int $fileMode): void
    {
        chmod($this->folder->path, $folderMode);
        $share === 'owner' ? chown($this->folder->path, $this->user) : chgrp($this->folder->path, $this->group);
        $this->activated();

        self::assertSame($fileMode, fileperms($this->file) & 0777);
        $this->assertTheSiteIsLicensed();
    }

    public static function folders(): iterable
    {
        yield ['owner', 0755, 0600];
        yield ['group', 0775, 0640];
        yield ['group', 01777, posix_geteuid() === 0 ? 0644 : 0600];
    }

    public function testACronJobLeavesTheSitesFileAsItWas(): void
    {
        chmod($this->folder->path, 0777);
        $this->activated();
        chown($this->file, $this->user);
        chmod($this->file, 0600);
        $this->client()->validate(true);

        clearstatcache();
        self::assertSame([$this->user, 0600], [fileowner($this->file), fileperms($this->file) & 0777]);
        $this->assertTheSiteIsLicensed();
    }

    public function testAFileThatOnlyRootCanReadGoesBackToTheSite(): void
    {
        $this->activated();
        chown($this->folder->path, $this->user);
        $this->client()->validate(true);

        $this->assertTheSiteIsLicensed();
    }

    /** @dataProvider failures */
    public function testAStoreThatFailsDuringActivationLeavesTheSeatFree(bool $isLate, bool $isAutomatic): void
    {
        $key = $this->server->issue(['auto_activate' => $isAutomatic]);
        $client = $this->client(['store' => $this->failing($isLate), 'product' => 'crm']);

        self::assertFails('storage', fn () => $client->activate($key));
        self::assertSame([], $this->server->seats($key));
    }

    public static function failures(): iterable
    {
        return [[false, false], [false, true], [true, false], [true, true]];
    }

    public function testAStoreThatFailsCostsNoSeatThatTheSiteHad(): void
    {
        [$held, $new] = [$this->activated(), $this->server->issue()];

        self::assertFails('storage', fn () => $this->client(['store' => $this->failing(true)])->activate($held));
        self::assertFails('storage', fn () => $this->client(['store' => $this->failing(true)])->activate($new));
        self::assertSame([['shop.example.com'], []], [$this->server->seats($held), $this->server->seats($new)]);
        self::assertPaid('valid', $this->client()->status());
    }

    public function testAKeyThatCannotBeForgottenKeepsItsSeat(): void
    {
        $key = $this->activated();
        $store = new FailingStore($this->file, static function (string $use): void {
            if ($use !== 'read') {
                throw new \RuntimeException('The disk is read-only.');
            }
        });

        self::assertFails('storage', fn () => $this->client(['store' => $store])->deactivate());
        self::assertSame(['shop.example.com'], $this->server->seats($key));
    }

    /** It fails from the start, or once the server has been asked. */
    private function failing(bool $isLate): FailingStore
    {
        $requests = $this->relay->requests();

        return new FailingStore($this->file, function () use ($isLate, $requests): void {
            if (!$isLate || $this->relay->requests() !== $requests) {
                // Not a RuntimeException, as many database libraries' are not.
                throw new \Exception('The database is gone.');
            }
        });
    }

    private function assertTheSiteIsLicensed(): void
    {
        // Loads the classes, which the site's user may not be able to read.
        $this->client()->status();
        $group = posix_getegid();
        posix_setegid($this->group);
        posix_seteuid($this->user);
        try {
            $status = $this->client()->status();
        } finally {
            posix_seteuid(posix_getuid());
            posix_setegid($group);
        }
        self::assertPaid('valid', $status);
    }
}
