<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Client\Key;

/** The steps of Joomla's updater: reading the feed, and then installing what it found. */
final class UpdatesTest extends PluginTestCase
{
    private const LIFETIME = ['term' => 'lifetime', 'updates_term' => '1 year'];

    private string $product;
    /** @var array<string, mixed> A tier's fields that grant the product. */
    private array $granting;
    private int $update;

    protected function setUp(): void
    {
        parent::setUp();
        $this->product = $this->released();
        $this->granting = ['repos' => ["acme/{$this->product}"]];
        $this->update = $this->install($this->product);
    }

    public function testTheSameKeyIsOfferedNothingAfterADowngradeAndAllAfterAnUpgrade(): void
    {
        $key = $this->server->issue($this->granting);
        $this->save($key);

        $this->server->change($key, ['tier' => $this->server->tier()]);
        self::assertSame([], $this->offered($key));
        $this->server->change($key, ['tier' => $this->server->tier($this->granting)]);
        self::assertSame(['2.0.0', '1.1.0'], $this->offered($key));
    }

    public function testASiteWithoutASeatIsOfferedNothing(): void
    {
        $key = $this->server->issue($this->granting);
        $this->save($key);
        $this->save($key, 'second.example.org');

        self::assertSame([], $this->offered($key));
    }

    public function testNoOtherFeedGetsTheKey(): void
    {
        $key = $this->server->issue($this->granting);
        $this->save($key);
        $other = "https://example.net/api/v1/licensing/updates/{$this->product}.xml";
        $this->tables->addSite($other, 'dlid=theirs');

        foreach ([$other, "$other?{$this->feed($this->product)}", "{$this->relay->url}/list.xml"] as $address) {
            self::assertSame($address, $this->licensing->updates([$key])->feed($address));
        }
    }

    public function testJoomlasRetryAndAFeedWithAQueryGetTheKeyToo(): void
    {
        $key = $this->server->issue($this->granting);
        $address = $this->feed($this->product) . '?edition=pro';
        $this->tables->addSite($address);
        $this->save($key);

        foreach ([$address, "$address/extension.xml"] as $asked) {
            self::assertSame("$address&" . self::query($key), $this->licensing->updates([$key])->feed($asked));
        }
    }

    public function testANewKeyMakesJoomlaLookAgain(): void
    {
        $this->save($this->server->issue());

        self::assertEquals([0, 0], $this->tables->column('#__update_sites', 'last_check_timestamp'));
    }

    public function testTheSecondLookFindsTheOfferedReleaseAndLeavesNoKeyBehind(): void
    {
        $key = $this->server->issue($this->granting + self::LIFETIME);
        $this->save($key);
        self::assertSame(['1.1.0'], $this->offered($key));
        $this->tables->execute("UPDATE #__updates SET version = '1.1.0'", []);

        $updates = $this->licensing->updates([$key]);
        self::assertSame([], $updates->prepare([$this->update]));
        self::assertSame(['1.1.0'], self::listed($this->tables->column('#__updates', 'detailsurl')[1]));
        $updates->finish();
        self::assertSame($this->feed($this->product), $this->tables->column('#__updates', 'detailsurl')[1]);
    }

    public function testADowngradeIsExplainedWithoutTheKey(): void
    {
        $key = $this->server->issue($this->granting);
        $this->save($key);
        $this->server->change($key, ['tier' => $this->server->tier(['tier_name' => 'Basic'])]);

        $said = $this->refusal($key);
        self::assertStringStartsWith("Acme {$this->product} 2.0.0 was not installed", $said);
        self::assertStringContainsString('does not include', $said);
        self::assertStringNotContainsString($key, $said . implode($this->tables->column('#__updates', 'detailsurl')));
    }

    public function testAReleaseAfterALifetimeLicensesUpdatesIsExplained(): void
    {
        $key = $this->server->issue($this->granting + self::LIFETIME);
        $this->save($key);

        self::assertStringContainsString('covers releases through', $this->refusal($key));
    }

    public function testAKeyForAnotherProductDoesNotBuryTheReason(): void
    {
        $keys = [$this->server->issue(), $this->server->issue($this->granting)];
        $this->save($keys);
        $this->server->change($keys[1], ['status' => 'suspended']);

        $said = $this->refusal(...$keys);
        self::assertStringContainsString('suspended', $said);
        self::assertStringNotContainsString(Key::mask($keys[0]), $said);
    }

    public function testASiteWithoutAKeyIsOfferedTheUpdateAndThenToldWhereToEnterOne(): void
    {
        self::assertSame(['2.0.0', '1.1.0'], $this->offered());
        self::assertStringContainsString('needs a license key', $this->refusal());
    }

    public function testInAnOutageJoomlaGoesOnAloneAfterOneTry(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $this->relay->set('drop');
        $requests = count($this->relay->requests());

        self::assertSame([], $this->licensing->updates([$key])->prepare([1, $this->update]));
        self::assertCount($requests + 1, $this->relay->requests());
    }

    public function testOfTwoKeysForOneProductTheOneWithNewerReleasesWins(): void
    {
        $keys = [$this->server->issue($this->granting + self::LIFETIME), $this->server->issue($this->granting)];
        $this->save($keys);
        self::assertSame(self::query($keys[1]), $this->tables->queries()[1]);

        $this->server->change($keys[1], ['status' => 'cancelled']);
        self::assertSame(['1.1.0'], $this->offered(...$keys));
        self::assertSame(self::query($keys[0]), $this->tables->queries()[1]);
    }

    public function testAnUpdateTakesWhicheverKeyCoversItByThen(): void
    {
        $keys = [$this->server->issue(), $this->server->issue()];
        $this->save($keys);
        $said = $this->refusal(...$keys);
        self::assertStringContainsString(Key::mask($keys[0]), $said);
        self::assertStringContainsString(Key::mask($keys[1]), $said);

        $this->server->change($keys[1], ['tier' => $this->server->tier($this->granting)]);
        self::assertSame([], $this->licensing->updates($keys)->prepare([$this->update]));
        self::assertSame(self::query($keys[1]), $this->tables->queries()[1]);
    }

    /** @return list<string> */
    private function offered(string ...$keys): array
    {
        return self::listed($this->licensing->updates($keys)->feed($this->feed($this->product)));
    }

    /** @return list<string> */
    private static function listed(string $feed): array
    {
        return array_map('strval', simplexml_load_string(file_get_contents($feed))->xpath('update/version'));
    }

    private function refusal(string ...$keys): string
    {
        $refused = $this->licensing->updates($keys)->prepare([$this->update]);
        self::assertSame([$this->update], array_keys($refused));

        return implode("\n", array_map([$this->html, 'notice'], $refused[$this->update]));
    }
}
