<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Plugin\System\KeydeskvendorLicense\UpdateSite;
use Keydesk\Plugin\System\KeydeskvendorLicense\UpdateSites;
use Keydesk\Plugin\System\KeydeskvendorLicense\Vendor;
use PHPUnit\Framework\TestCase;

final class UpdateSitesTest extends TestCase
{
    private const SERVER = 'https://licenses.example.com';

    /** @dataProvider locations */
    public function testOnlyTheVendorsOwnSitesGetTheKey(string $server, string $location, bool $isOwn): void
    {
        $tables = new Tables();
        $tables->addSite($location, 'dlid=theirs');
        self::write($tables, $server, 'ours', 'shop.example.org');

        $expected = [$isOwn ? 'dlid=ours&domain=shop.example.org' : 'dlid=theirs'];
        self::assertSame([$expected, $expected], [$tables->queries(), $tables->queries('#__updates')]);
    }

    public static function locations(): iterable
    {
        yield [self::SERVER, 'https://licenses.example.com/api/v1/licensing/updates/crm.xml', true];
        yield [self::SERVER . '/', ' HTTPS://Licenses.Example.com:443/feed.xml', true];
        yield [self::SERVER, 'http://licenses.example.com/feed.xml', false];
        yield [self::SERVER, 'https://licenses.example.com:4430/feed.xml', false];
        yield [self::SERVER, 'https://licenses.example.com.example.net/feed.xml', false];
        yield [self::SERVER, 'https://other-licenses.example.com/feed.xml', false];
        yield [self::SERVER, 'https://licenses.example.com@example.net/feed.xml', false];
        yield [self::SERVER, 'https://example.net\\@licenses.example.com/feed.xml', false];
        yield [self::SERVER, 'https://example.net/?https://licenses.example.com/', false];
        yield [self::SERVER, 'not an address', false];
        yield [self::SERVER . '/acme', 'https://licenses.example.com/acme/feed.xml', true];
        yield [self::SERVER . '/acme', 'https://licenses.example.com/acme2/feed.xml', false];
        yield [self::SERVER . '/acme', 'https://licenses.example.com/acme/../other/feed.xml', false];
    }

    public function testAnImportedKeyIsEncoded(): void
    {
        $tables = new Tables();
        $tables->addSite(self::SERVER . '/feed.xml');
        self::write($tables, self::SERVER, "a&b +'#", 'example.org');

        self::assertSame(['dlid=a%26b%20%2B%27%23&domain=example.org'], $tables->queries());
    }

    public function testAKeyThatJoomlaWouldCutShortIsRefused(): void
    {
        $tables = new Tables();
        $tables->addSite(self::SERVER . '/feed.xml');

        $this->expectExceptionMessage('longer than Joomla can store');
        self::write($tables, self::SERVER, str_repeat('a', 1000), 'example.org');
    }

    public function testAMissingVendorFileSaysWhatToDo(): void
    {
        $this->expectExceptionMessage('Install the plugin again');
        Vendor::fromFile(__DIR__ . '/missing.json');
    }

    private static function write(Tables $tables, string $server, string $key, string $domain): void
    {
        $sites = new UpdateSites($tables, new Vendor($server, ''));
        foreach ($sites->all() as $site) {
            $sites->write($site, UpdateSite::queryFor($key, $domain));
        }
    }
}
