<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Internal\Http;
use Keydesk\Client\Internal\Reply;
use Keydesk\Client\LicenseException;

/**
 * Asks the server what an update site would get with a given query. Like Joomla's own requests, these rest on TLS
 * alone: an answer only picks a key or words a refusal. Each throws a LicenseException where there is no answer.
 */
final class Gate
{
    private const TIMEOUT = 5;

    private string $routes;
    private ?LicenseException $outage = null;

    public function __construct(Vendor $vendor)
    {
        $this->routes = rtrim($vendor->server, '/') . '/api/v1/licensing';
    }

    /** Whether the license works on this site and has the product. */
    public function grants(UpdateSite $site, string $query): bool
    {
        $reply = $this->send("{$this->routes}/validate", "$query&product=" . rawurlencode((string) $site->product()));
        $verdict = json_decode($reply->body, true);
        if (!isset($verdict['valid'])) {
            throw self::unusable($reply);
        }

        // A spent quota does not stop downloads.
        return $verdict['valid'] || $verdict['reason'] === 'usage_limit';
    }

    /** @return list<string> The versions that may be downloaded. */
    public function versions(UpdateSite $site, string $query): array
    {
        $reply = $this->send($site->feed($query));
        $feed = $reply->status === 200 ? @simplexml_load_string($reply->body) : false;
        if ($feed === false || $feed->getName() !== 'updates') {
            throw self::unusable($reply);
        }

        return array_map('strval', $feed->xpath('update/version') ?: []);
    }

    /** @return array{code: string, message: string} Why the server refuses that download. */
    public function refusal(UpdateSite $site, string $query, string $version): array
    {
        $package = rawurlencode((string) $site->product()) . '/' . rawurlencode($version);
        $reply = $this->send("{$this->routes}/download/$package.zip?$query");
        $error = json_decode($reply->body, true)['error'] ?? null;
        if (!in_array($reply->status, [403, 404], true) || !isset($error['code'], $error['message'])) {
            throw self::unusable($reply);
        }

        return $error;
    }

    private function send(string $url, ?string $form = null): Reply
    {
        // One time-out for a page, and not one for each extension.
        if ($this->outage !== null) {
            throw $this->outage;
        }
        $headers = $form === null ? [] : ['Content-Type: application/x-www-form-urlencoded'];
        try {
            return Http::send($url, ['User-Agent: keydesk-joomla', ...$headers], $form, self::TIMEOUT);
        } catch (LicenseException $failure) {
            throw $this->outage = $failure;
        }
    }

    private static function unusable(Reply $reply): LicenseException
    {
        return new LicenseException(LicenseException::UNREACHABLE, "The reply (HTTP {$reply->status}) is of no use.");
    }
}
