<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Client\Key;
use Keydesk\Plugin\System\KeydeskvendorLicense\Settings;

/** The site has the products crm and pos, and a license for each. */
final class SeveralKeysTest extends PluginTestCase
{
    private string $crm;
    private string $pos;

    protected function setUp(): void
    {
        parent::setUp();
        $this->crm = $this->server->issue();
        $this->pos = $this->server->issue(['repos' => ['acme/pos'], 'tier_name' => 'Till']);
    }

    public function testEachKeyTakesItsSeatAndEachExtensionGetsTheOneThatCoversIt(): void
    {
        $this->install('pos');
        $keys = [$this->pos, $this->crm];

        self::assertStringContainsString(Key::mask($this->crm) . ': The license is active', $this->save($keys));
        self::assertSame([self::query($this->crm), self::query($this->pos)], $this->tables->queries());
        self::assertSame([[self::DOMAIN], [self::DOMAIN]], array_map([$this->server, 'seats'], $keys));
        $this->assertPageSays($keys, '<dd>Pro</dd>', '<dd>Till</dd>', '<dd>1 of 2</dd>');
        self::assertStringNotContainsString('alert-warning', $this->page($keys));
    }

    public function testALaterExtensionGetsTheKeyThatCoversIt(): void
    {
        $this->save([$this->crm, $this->pos]);
        $this->install('pos');
        $this->licensing->spread($this->crm, $this->pos);

        self::assertSame([self::query($this->crm), self::query($this->pos)], $this->tables->queries());
    }

    public function testAnOutageMovesNoKey(): void
    {
        $this->install('pos');
        $this->save([$this->crm, $this->pos]);
        $this->relay->set('503');
        $this->save([$this->crm, $this->pos]);

        self::assertSame([self::query($this->crm), self::query($this->pos)], $this->tables->queries());
    }

    public function testRemovingOneKeyFreesOnlyItsSeat(): void
    {
        $this->install('pos');
        $this->save([$this->crm, $this->pos]);
        $this->save($this->pos);

        self::assertSame([[], [self::DOMAIN]], [$this->server->seats($this->crm), $this->server->seats($this->pos)]);
        self::assertSame(array_fill(0, 2, self::query($this->pos)), $this->tables->queries());
        $this->assertPageSays($this->pos, 'does not cover Acme crm');
    }

    public function testAKeyEnteredOnAnUpdateSiteStaysWhileItCoversThatExtension(): void
    {
        $this->install('pos', "dlid={$this->pos}");
        $this->install('crm', 'dlid=long-dead');

        $this->save($this->crm);
        $crm = self::query($this->crm);
        self::assertSame([$crm, "dlid={$this->pos}", $crm], $this->tables->queries());
        self::assertStringNotContainsString('alert-warning', $this->page($this->crm));
        $this->save('');
        self::assertSame(['', "dlid={$this->pos}", ''], $this->tables->queries());
    }

    /**
     * @dataProvider settings
     * @param list<string> $keys
     */
    public function testTheSettingsAreReadAsJoomlaStoresThem(string $json, array $keys): void
    {
        self::assertSame($keys, Settings::keys($json));
    }

    public static function settings(): iterable
    {
        yield ['', []];
        yield ['{"key":" one\n","more":""}', ['one']];
        yield ['{"key":"","more":{"more3":{"key":"two"},"more4":{"key":""}}}', ['two']];
        yield ['{"key":"one","more":[{"key":"ONE"},{"key":12},{"key":[]},"stray"]}', ['one', '12']];
    }
}
