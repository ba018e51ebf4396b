<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Client\Tests\Support\Scratch;
use Keydesk\Plugin\System\KeydeskvendorLicense\PluginData;
use Keydesk\Plugin\System\KeydeskvendorLicense\Settings;
use Keydesk\Plugin\System\KeydeskvendorLicense\Takeover;

/** A new export is installed on a site that has an earlier one. */
final class TakeoverTest extends PluginTestCase
{
    private const OWN = 'keydeskvendorlicense';

    private Scratch $plugins;

    protected function setUp(): void
    {
        parent::setUp();
        $this->plugins = new Scratch();
        $this->vendorFile(self::OWN, $this->relay->url, $this->server->publicKey);
    }

    /** @dataProvider releasedElements */
    public function testWhatTheFirstReleaseStoredCarriesOver(string $element): void
    {
        // Each was saved by the plugin of Keydesk 0.1, on a site with this test's domain and secret.
        $saved = json_decode(file_get_contents(__DIR__ . '/first-release.json'), true)[$element];
        $key = $this->server->issue([], ['key' => $saved['key']]);
        $this->save($key);
        $this->becomeEarlier($element, json_encode(['key' => $key]), json_encode($saved['custom_data']));
        $this->takeOver();

        self::assertSame([$key], $this->keys());
        $this->install('crm');
        $this->licensing->spread($key);
        self::assertSame(array_fill(0, 2, self::query($key)), $this->tables->queries());
        $this->relay->set('drop');
        $this->assertPageSays($key, '<dd>Pro</dd>');
        $this->relay->set('pass');
        self::assertStringContainsString('no longer takes a seat', $this->save(''));
        self::assertSame([[], ['', '']], [$this->server->seats($key), $this->tables->queries()]);
    }

    public static function releasedElements(): iterable
    {
        return [[self::OWN], ['mllerlicense']];
    }

    public function testTheKeysOfEveryEarlierPluginAreTakenWithoutAskingTheServer(): void
    {
        $keys = [$this->server->issue(), $this->server->issue(), $this->server->issue()];
        $this->save([$keys[0], $keys[1]]);
        $first = $this->becomeEarlier('firstlicense', Settings::json([$keys[0], $keys[1]]));
        $this->save([$keys[1], $keys[2]]);
        $second = $this->becomeEarlier('secondlicense', Settings::json([$keys[1], $keys[2]]));
        $requests = $this->relay->requests();

        self::assertSame([$first => 'firstlicense', $second => 'secondlicense'], $this->takeOver());
        self::assertSame([$keys, $requests], [$this->keys(), $this->relay->requests()]);
        self::assertEquals([1, 0, 0], $this->tables->column('#__extensions', 'enabled'));
        self::assertSame(array_fill(0, 3, [self::DOMAIN]), array_map([$this->server, 'seats'], $keys));
        $this->save('');
        self::assertSame([[], [], []], array_map([$this->server, 'seats'], $keys));
    }

    public function testACopyOfTheSiteStaysACopy(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $this->becomeEarlier('firstlicense', Settings::json([$key]));
        $this->takeOver();

        self::assertStringContainsString('keeps its seat', $this->save('', self::DOMAIN, '/copy'));
    }

    /** @dataProvider neighbours */
    public function testTheVendorIsKnownByItsServersKeyOrAddress(string $server, string $publicKey, bool $isSame): void
    {
        $this->vendorFile(self::OWN, 'https://licenses.example.com/acme', 'abcd');
        $this->vendorFile('otherlicense', $server, $publicKey);
        $this->tables->addPlugin('otherlicense', '{"key":"theirs"}');
        $this->tables->addPlugin('cache', '{"key":"no vendor file"}');

        self::assertSame($isSame ? ['otherlicense'] : [], array_values($this->takeOver()));
        self::assertSame($isSame ? ['theirs'] : [], $this->keys());
        self::assertEquals([1, $isSame ? 0 : 1, 1], $this->tables->column('#__extensions', 'enabled'));
    }

    public static function neighbours(): iterable
    {
        yield ['https://former.example.com', 'ABCD', true];
        yield ['https://Licenses.example.com:443/acme/', 'ef01', true];
        yield ['https://licenses.example.com', 'ef01', false];
        yield ['https://licenses.example.com/acme/reseller', 'ef01', false];
        yield ['https://licenses.example.net/acme', 'ef01', false];
    }

    /** Moves what the plugin has stored to a plugin named `$element`, and gives that one's id. */
    private function becomeEarlier(string $element, string $params, ?string $data = null): int
    {
        $data ??= $this->tables->column('#__extensions', 'custom_data')[0];
        $update = 'UPDATE #__extensions SET params = ?, custom_data = ? WHERE extension_id = 1';
        $this->tables->execute($update, $element === self::OWN ? [$params, $data] : ['{}', '']);
        $this->vendorFile($element, $this->relay->url, $this->server->publicKey);

        return $element === self::OWN ? 1 : $this->tables->addPlugin($element, $params, $data);
    }

    private function vendorFile(string $element, string $server, string $publicKey): void
    {
        $folder = "{$this->plugins->path}/$element";
        is_dir($folder) || mkdir($folder);
        file_put_contents("$folder/vendor.json", json_encode(['server' => $server, 'public_key' => $publicKey]));
    }

    /** @return array<int, string> */
    private function takeOver(): array
    {
        return (new Takeover($this->tables, $this->plugins->path))->run();
    }

    /** @return list<string> */
    private function keys(): array
    {
        return (new PluginData($this->tables))->keys();
    }
}
