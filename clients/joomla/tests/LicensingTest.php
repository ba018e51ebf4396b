<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Client\Tests\Support\Relay;
use Keydesk\Client\Tests\Support\Server;
use Keydesk\Plugin\System\KeydeskvendorLicense\Licensing;
use Keydesk\Plugin\System\KeydeskvendorLicense\SummaryHtml;
use Keydesk\Plugin\System\KeydeskvendorLicense\Vendor;
use PHPUnit\Framework\TestCase;

/** What an administrator does and reads, against the real server and with the real language file. */
final class LicensingTest extends TestCase
{
    private const DOMAIN = 'shop.example.com';

    private Server $server;
    private Relay $relay;
    private Tables $tables;
    private Licensing $licensing;
    private SummaryHtml $html;

    protected function setUp(): void
    {
        $this->server = Server::shared();
        $this->relay = new Relay($this->server);
        $this->tables = new Tables();
        $this->install('crm');
        $this->licensing = new Licensing(new Vendor($this->relay->url, $this->server->publicKey), $this->tables, 'old');
        $texts = parse_ini_file(dirname(__DIR__) . '/plugin/language/en-GB/plg_system_keydeskvendorlicense.ini');
        $this->html = new SummaryHtml(static fn (string $key): string => $texts[$key]);
    }

    protected function tearDown(): void
    {
        unset($this->relay);
    }

    public function testSavingActivatesTheDomainAndShowsTierAndExpiry(): void
    {
        $key = $this->server->issue([], ['expires_at' => '2090-03-01']);

        self::assertSame('The license is active on shop.example.com.', $this->save(" $key\u{200B}\n"));
        self::assertSame([self::DOMAIN], $this->server->seats($key));
        self::assertSame(["dlid=$key&domain=shop.example.com"], $this->tables->queries());
        $this->assertPageSays($key, '<dd>Pro</dd>', '<dd>2090-03-01</dd>', '<dd>1 of 1</dd>');
        self::assertStringNotContainsString($key, json_encode($this->tables->select('SELECT * FROM #__extensions')));
    }

    public function testALaterExtensionGetsTheKeyWithoutARequest(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $this->install('crm');
        $this->assertPageSays($key, 'do not have this key yet', '<dd>1 of 2</dd>');

        $requests = $this->relay->requests();
        $this->licensing->spread($key);
        self::assertSame(array_fill(0, 2, "dlid=$key&domain=shop.example.com"), $this->tables->queries());
        self::assertSame($requests, $this->relay->requests());
    }

    public function testWithoutAKeyOneEnteredOnAnUpdateSiteIsLeftAlone(): void
    {
        $this->install('pos', 'dlid=direct');
        $this->licensing->spread('');

        self::assertNull($this->licensing->save('', self::DOMAIN));
        self::assertSame(['', 'dlid=direct'], $this->tables->queries());
        $this->assertPageSays('', 'Enter your license key');
    }

    public function testClearingTheKeyFreesTheSeatEvenAfterAnOutage(): void
    {
        $key = $this->server->issue();
        $this->save($key);

        $this->relay->set('drop');
        self::assertStringContainsString('still taken', $this->save(''));
        self::assertSame([''], $this->tables->queries());

        $this->relay->set('pass');
        self::assertStringContainsString('no longer takes a seat', $this->save(''));
        self::assertSame([], $this->server->seats($key));
    }

    public function testAMistypedKeyIsNotShownWithTheFormerKeysTier(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $mistyped = substr_replace($key, 'x', 15, 1);

        self::assertStringStartsWith('Updates are refused.', $this->save($mistyped));
        self::assertStringNotContainsString('Pro', $this->page($mistyped));
        $this->assertPageSays($mistyped, 'Updates are refused.');
    }

    public function testACopyOfTheSiteTakesNoSeatUntilItIsSaved(): void
    {
        $key = $this->server->issue(['max_activations' => 2]);
        $this->save($key);

        self::assertStringContainsString('not activated on copy.example.org', $this->page($key, 'copy.example.org'));
        self::assertSame([self::DOMAIN], $this->server->seats($key));
        $this->save($key, 'copy.example.org');
        self::assertStringStartsWith('Updates are refused.', $this->save($key, 'third.example.org'));
    }

    public function testADowngradeNamesTheExtensionThatLostItsUpdates(): void
    {
        $key = $this->server->issue(['repos' => ['acme/crm', 'acme/pos']]);
        $this->install('pos');
        $this->save($key);
        self::assertStringNotContainsString('does not cover', $this->page($key));

        $this->server->change($key, ['tier' => $this->server->tier(['tier_name' => 'Basic'])]);
        $this->assertPageSays($key, '<dd>Basic</dd>', 'does not cover Acme pos');
        self::assertStringNotContainsString('Acme crm', $this->page($key));
    }

    public function testThePageExplainsGraceAndSuspension(): void
    {
        $key = $this->server->issue(['grace_days' => 10]);
        $this->save($key);

        $this->server->change($key, ['expires_at' => gmdate('c', time() - 86400)]);
        $this->assertPageSays($key, 'updates will stop soon');
        $this->server->change($key, ['status' => 'suspended']);
        $this->assertPageSays($key, 'Updates are refused.', 'suspended');
    }

    public function testAnOutageShowsWhatWasLastKnown(): void
    {
        $key = $this->server->issue(['term' => 'lifetime']);
        $this->save($key);
        $this->relay->set('503');

        $this->assertPageSays($key, 'could not be checked', '<dd>Pro</dd>', '<dd>Never</dd>');
    }

    public function testAKeySavedDuringAnOutageIsKeptButNotYetActivated(): void
    {
        $key = $this->server->issue();
        $this->relay->set('drop');
        self::assertStringContainsString('could not be checked', $this->save($key));

        $this->relay->set('pass');
        $this->assertPageSays($key, 'Save to activate it', '<dd>1 of 1</dd>');
    }

    public function testTheServersWordsAreOnlyText(): void
    {
        $key = $this->server->issue(['tier_name' => '<b>100%s</b>']);
        $this->save($key);

        $this->assertPageSays($key, '&lt;b&gt;100%s&lt;/b&gt;');
    }

    private function install(string $product, string $query = ''): void
    {
        $this->tables->addSite("{$this->relay->url}/api/v1/licensing/updates/$product.xml", $query, "Acme $product");
    }

    private function save(string $key, string $domain = self::DOMAIN): string
    {
        return $this->html->notice($this->licensing->save($key, $domain));
    }

    private function page(string $key, string $domain = self::DOMAIN): string
    {
        return $this->html->summary($this->licensing->summary($key, $domain));
    }

    private function assertPageSays(string $key, string ...$phrases): void
    {
        $page = $this->page($key);
        foreach ($phrases as $phrase) {
            self::assertStringContainsString($phrase, $page);
        }
    }
}
