<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests\Support;

/** The real server, on loopback. */
final class Server
{
    private static ?self $shared = null;

    public string $url;
    public string $publicKey;
    private string $token;
    private ?Process $process;
    private Scratch $data;

    public function __construct(string ...$flags)
    {
        $binary = getenv('KEYDESK_BIN') ?: dirname(__DIR__, 4) . '/target/debug/keydesk';
        if (!is_executable($binary)) {
            throw new \RuntimeException("$binary is missing. Build it, or set KEYDESK_BIN.");
        }
        $this->data = new Scratch();
        $run = fn (string ...$words) => new Process([$binary, 'server', ...$words, '--data', $this->data->path]);
        $this->token = $run('token', '--role', 'admin', '--name', 'tests', '--json')->json()['token'];
        $this->publicKey = $run('public-key', '--json')->json()['hex'];
        $this->process = $run('run', '--listen', '127.0.0.1:0', ...$flags);
        $this->url = $this->process->listeningUrl();
    }

    public function __destruct()
    {
        // Before its folder goes.
        $this->process = null;
    }

    public static function shared(): self
    {
        return self::$shared ??= new self();
    }

    /**
     * Makes a tier of its own, so that tests cannot affect each other.
     *
     * @param array<string, mixed> $fields
     */
    public function tier(array $fields = []): string
    {
        $key = 'tier-' . bin2hex(random_bytes(4));
        $this->admin('POST', 'product-tiers', $fields + [
            'tier_key' => $key,
            'tier_name' => 'Pro',
            'repos' => ['acme/crm'],
            'features' => ['sso' => true],
            'limits' => ['users' => 50],
        ]);

        return $key;
    }

    /**
     * @param array<string, mixed> $tier
     * @param array<string, mixed> $fields
     * @return string The key.
     */
    public function issue(array $tier = [], array $fields = []): string
    {
        $fields += ['tier' => $this->tier($tier), 'email' => 'ada@example.com'];

        return $this->admin('POST', 'licenses', $fields)['key'];
    }

    /** @param array<string, mixed> $fields */
    public function change(string $key, array $fields): void
    {
        $this->admin('PATCH', "licenses/$key", $fields);
    }

    /** Gives the product a release of a Joomla plugin by the same name. */
    public function release(string $product, string $version, string $date = ''): void
    {
        $path = "{$this->data->path}/$product-$version.zip";
        $zip = new \PharData($path);
        $zip["$product.php"] = '<?php';
        $zip["$product.xml"] = "<extension type=\"plugin\" group=\"content\"><name>$product</name>"
            . "<version>$version</version><files><filename plugin=\"$product\">$product.php</filename></files>"
            . '</extension>';
        $this->send('POST', "releases/$product?date=$date", 'application/zip', file_get_contents($path));
    }

    /** @return list<string> The domains and fingerprints that are activated. */
    public function seats(string $key): array
    {
        $activations = $this->admin('GET', "licenses/$key")['activations'];

        return array_map(static fn (array $seat): string => $seat['domain'] ?? $seat['fingerprint'], $activations);
    }

    /**
     * @param array<string, mixed>|null $fields
     * @return array<string, mixed>
     */
    private function admin(string $method, string $path, ?array $fields = null): array
    {
        return $this->send($method, $path, 'application/json', $fields === null ? '' : json_encode($fields));
    }

    /** @return array<string, mixed> */
    private function send(string $method, string $path, string $type, string $content): array
    {
        $body = file_get_contents("{$this->url}/api/v1/$path", false, stream_context_create(['http' => [
            'method' => $method,
            'header' => ["Authorization: Bearer {$this->token}", "Content-Type: $type"],
            'content' => $content,
            'ignore_errors' => true,
        ]]));
        $reply = json_decode($body, true, 512, JSON_THROW_ON_ERROR);
        if (isset($reply['error'])) {
            throw new \RuntimeException("$method $path: $body");
        }

        return $reply;
    }
}
