<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Tests\Support\Process;
use Keydesk\Client\Tests\Support\SiteTestCase;

/** The other tests use curl. These run a PHP that lacks it. */
final class StreamsTest extends SiteTestCase
{
    private const SCRIPT = <<<'PHP'
        [, $autoload, $url, $publicKey, $file, $timeout, $key] = $argv;
        require $autoload;
        $client = new Keydesk\Client\Client([
            'serverUrl' => $url, 'publicKey' => $publicKey, 'store' => new Keydesk\Client\FileStore($file),
            'secret' => 'a secret of this site alone', 'domain' => 'shop.example.com', 'timeout' => (float) $timeout,
        ]);
        try {
            echo json_encode([$client->activate($key)->state()]);
        } catch (Keydesk\Client\LicenseException $failure) {
            echo json_encode([$failure->reason()]);
        }
        PHP;

    /** @dataProvider replies */
    public function testActivation(string $mode, bool $isKnown, string $outcome): void
    {
        $this->relay->set($mode);
        $php = new Process([
            PHP_BINARY, '-d', 'disable_functions=curl_init', '-r', self::SCRIPT, __DIR__ . '/autoload.php',
            $this->relay->url, $this->server->publicKey, $this->file, $mode === 'hang' ? '0.1' : '60',
            $isKnown ? $this->server->issue() : 'unknown',
        ]);

        self::assertSame([$outcome], $php->json());
        self::assertSame([], preg_grep('/elsewhere/', $this->relay->requests()));
    }

    public static function replies(): iterable
    {
        yield ['pass', true, 'valid'];
        yield ['pass', false, 'invalid_dlid'];
        foreach (['drop', 'hang', 'redirect', 'flood', 'forge'] as $fault) {
            yield [$fault, true, 'unreachable'];
        }
    }
}
