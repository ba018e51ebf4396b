<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** What Keydesk wrote into vendor.json when it exported the plugin. */
final class Vendor
{
    public string $server;
    public string $publicKey;
    /** @var list<string> The keys that will replace it, so that the site goes on working once one does. */
    public array $stagedKeys;

    public function __construct(string $server, string $publicKey, string ...$stagedKeys)
    {
        $this->server = $server;
        $this->publicKey = $publicKey;
        $this->stagedKeys = $stagedKeys;
    }

    public static function fromFile(string $path): self
    {
        $vendor = json_decode(is_readable($path) ? (string) file_get_contents($path) : '', true);
        if (!is_string($vendor['server'] ?? null) || !is_string($vendor['public_key'] ?? null)) {
            throw new \RuntimeException('Its vendor.json is missing or damaged. Install the plugin again.');
        }

        return new self($vendor['server'], $vendor['public_key'], ...$vendor['staged_keys'] ?? []);
    }

    /**
     * Whether an update site is on this vendor's server, and so may have the key.
     *
     * Scheme, port and path count as well as the host: plain http would expose the key, and another port or folder
     * may be someone else's.
     */
    public function serves(string $location): bool
    {
        $address = self::canonical($location);
        $server = self::canonical($this->server);

        return $address !== null && $server !== null && strpos($address, rtrim($server, '/') . '/') === 0;
    }

    private static function canonical(string $address): ?string
    {
        $url = parse_url(trim($address));
        // Parsers disagree about credentials and backslashes, and dots can climb out of a folder.
        if (!isset($url['scheme'], $url['host']) || isset($url['user']) || preg_match('~\\\\|/\.\./~', $address)) {
            return null;
        }
        $scheme = strtolower($url['scheme']);
        $port = $url['port'] ?? ($scheme === 'https' ? 443 : 80);

        return $scheme . '://' . strtolower($url['host']) . ':' . $port . ($url['path'] ?? '/');
    }
}
