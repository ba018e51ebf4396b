<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\LicenseException;

/**
 * The licensing routes. Nothing leaves this class unless the server signed it for this very request.
 *
 * @internal
 */
final class Api
{
    private const ADDRESS = '~^(?<scheme>https?)://(?<host>(?<name>[\w.-]+|\[[0-9a-f:]+\])(?::\d+)?)'
        . '(?<path>/[^?#\s]*)?$~iD';
    private const LOOPBACK = '/^(localhost|127(\.\d+){3}|\[::1\])$/iD';
    private const USER_AGENT = 'User-Agent: keydesk-php';

    /** Signed errors that are about the connection or the server's load, and not about what was asked. */
    private const TROUBLE = ['unavailable', 'rate_limited', 'timeout', 'too_large'];

    private string $origin;
    private string $host;
    private string $path;
    private PublicKeys $keys;
    private float $timeout;

    public function __construct(string $server, PublicKeys $keys, float $timeout)
    {
        if (!preg_match(self::ADDRESS, $server, $url)) {
            throw new \InvalidArgumentException('The server must be an address like https://licenses.example.com.');
        }
        if (strtolower($url['scheme']) === 'http' && !preg_match(self::LOOPBACK, $url['name'])) {
            throw new \InvalidArgumentException('The server must use https, or license keys would travel in clear.');
        }
        if ($timeout <= 0) {
            throw new \InvalidArgumentException('The timeout must be above zero.');
        }
        // Proxies pass a host on in lower case and without its default port, and the server signs what it gets.
        $defaultPort = strtolower($url['scheme']) === 'https' ? '/:443$/' : '/:80$/';
        $this->host = preg_replace($defaultPort, '', strtolower($url['host']));
        $this->origin = strtolower($url['scheme']) . '://' . $this->host;
        $this->path = rtrim($url['path'] ?? '', '/') . '/api/v1/licensing/';
        $this->keys = $keys;
        $this->timeout = $timeout;
    }

    /**
     * @param array<string, mixed> $fields
     * @return array<string, mixed>
     * @throws LicenseException With the server's reason, `unreachable` or `bad_signature`.
     */
    public function post(
        string $route,
        #[\SensitiveParameter]
        array $fields
    ): array {
        $body = (string) json_encode($fields, JSON_INVALID_UTF8_SUBSTITUTE);
        // The signature covers the query, so these two tie the reply to this request and no other.
        $target = $this->path . $route . '?nonce=' . bin2hex(random_bytes(16)) . '&digest=' . hash('sha256', $body);
        $reply = Http::send($this->origin . $target, [
            'Host: ' . $this->host,
            'Content-Type: application/json',
            self::USER_AGENT,
            'Keygen-Accept-Signature: algorithm="ed25519"',
        ], $body, $this->timeout);

        $isTrusted = $this->isSigned($reply, $target, $this->keys);
        if (!$isTrusted && $this->isSignedWithAnotherKey($reply, $target)) {
            throw new LicenseException(
                LicenseException::BAD_SIGNATURE,
                'The license server signs with another key than this product\'s public key. Ask the vendor for a '
                . 'version with the right public key.'
            );
        }
        $answer = $isTrusted ? json_decode($reply->body, true) : null;
        if (!is_array($answer)) {
            throw self::unreachable("The reply (HTTP {$reply->status}) was not signed by the license server.");
        }
        // The status line is not signed, so only the body decides.
        $error = $answer['error'] ?? null;
        if ($error === null) {
            return $answer;
        }
        // This client's requests are well-formed, so bad input that is not in one of their fields is damage on the way.
        $isDamaged = $error['code'] === 'invalid_input' && ($error['field'] ?? 'digest') === 'digest';
        if ($isDamaged || in_array($error['code'], self::TROUBLE, true)) {
            throw self::unreachable($error['message']);
        }
        throw new LicenseException($error['code'], $error['message']);
    }

    /** Tells a wrong public key from a reply that was changed on its way. The server's own key is never trusted. */
    private function isSignedWithAnotherKey(Reply $reply, string $target): bool
    {
        if (!isset($reply->headers['keygen-signature'])) {
            return false;
        }
        try {
            $url = $this->origin . $this->path . 'public-key';
            $key = json_decode(Http::send($url, [self::USER_AGENT], null, $this->timeout)->body, true)['hex'] ?? null;

            return is_string($key) && $this->isSigned($reply, $target, new PublicKeys([$key]));
        } catch (LicenseException | \InvalidArgumentException $unknown) {
            return false;
        }
    }

    private function isSigned(Reply $reply, string $target, PublicKeys $keys): bool
    {
        if (!preg_match('/\bsignature="([^"]+)"/', $reply->headers['keygen-signature'] ?? '', $match)) {
            return false;
        }
        $lines = [
            "(request-target): post $target",
            "host: {$this->host}",
            // Proxies rewrite Date, and leave this copy alone.
            'date: ' . ($reply->headers['keygen-date'] ?? ''),
            'digest: sha-256=' . base64_encode(hash('sha256', $reply->body, true)),
        ];

        return $keys->signed(implode("\n", $lines), (string) base64_decode($match[1], true));
    }

    private static function unreachable(string $message): LicenseException
    {
        return new LicenseException(LicenseException::UNREACHABLE, $message);
    }
}
