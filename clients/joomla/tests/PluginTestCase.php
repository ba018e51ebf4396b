<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

use Keydesk\Client\Tests\Support\Relay;
use Keydesk\Client\Tests\Support\Server;
use Keydesk\Plugin\System\KeydeskvendorLicense\Licensing;
use Keydesk\Plugin\System\KeydeskvendorLicense\Settings;
use Keydesk\Plugin\System\KeydeskvendorLicense\SummaryHtml;
use Keydesk\Plugin\System\KeydeskvendorLicense\Vendor;
use PHPUnit\Framework\TestCase;

/** What an administrator does and reads, against the real server and with the real language file. */
abstract class PluginTestCase extends TestCase
{
    protected const DOMAIN = 'shop.example.com';

    protected Server $server;
    protected Relay $relay;
    protected Tables $tables;
    protected Licensing $licensing;
    protected SummaryHtml $html;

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

    protected function install(string $product, string $query = ''): int
    {
        return $this->tables->addSite($this->feed($product), $query, "Acme $product");
    }

    protected function feed(string $product): string
    {
        return "{$this->relay->url}/api/v1/licensing/updates/$product.xml";
    }

    /** @param string|list<string> $keys */
    protected function save($keys, string $domain = self::DOMAIN, string $folder = ''): string
    {
        $notices = $this->licensing->save(self::entered($keys), $domain, $folder);

        return implode("\n", array_map([$this->html, 'notice'], $notices));
    }

    /** @param string|list<string> $keys */
    protected function page($keys, string $domain = self::DOMAIN): string
    {
        return $this->html->summary($this->licensing->summary(self::entered($keys), $domain));
    }

    /** @param string|list<string> $keys */
    protected function assertPageSays($keys, string ...$phrases): void
    {
        $page = $this->page($keys);
        foreach ($phrases as $phrase) {
            self::assertStringContainsString($phrase, $page);
        }
    }

    protected static function query(string $key): string
    {
        return "dlid=$key&domain=" . self::DOMAIN;
    }

    /** A product of the test's own, with 1.1.0 from the past and 2.0.0 from after any term of updates. */
    protected function released(): string
    {
        $product = 'app' . bin2hex(random_bytes(4));
        $this->server->tier(['repos' => ["acme/$product"]]);
        $this->server->release($product, '1.1.0', '2020-06-01');
        $this->server->release($product, '2.0.0', '2090-01-01');

        return $product;
    }

    /**
     * @param string|list<string> $keys
     * @return list<string>
     */
    private static function entered($keys): array
    {
        return Settings::keys(Settings::json((array) $keys));
    }
}
