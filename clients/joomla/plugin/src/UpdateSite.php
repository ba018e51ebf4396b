<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** One of Joomla's update sites on the vendor's server. */
final class UpdateSite
{
    public int $id;
    public string $name;
    public string $location;
    /** What Joomla adds to a download's address. */
    public string $query;

    /** @param array<string, mixed> $row */
    public function __construct(array $row)
    {
        $this->id = (int) $row['update_site_id'];
        $this->location = trim($row['location']);
        $this->name = (string) ($row['name'] ?: $this->product());
        $this->query = (string) $row['extra_query'];
    }

    /** Null where the address is not a product's feed. */
    public function product(): ?string
    {
        $isFeed = preg_match('~/api/v1/licensing/updates/([^/?#]+?)(?:\.xml)?(?:[?#]|$)~', $this->location, $match);

        return $isFeed ? rawurldecode($match[1]) : null;
    }

    /** The feed's address with a key. */
    public function feed(string $query): string
    {
        $address = explode('#', $this->location)[0];

        return $address . (strpos($address, '?') === false ? '?' : '&') . $query;
    }

    /** Joomla appends this to the download's address as it is, so it is encoded here. */
    public static function queryFor(string $key, string $domain): string
    {
        return http_build_query(['dlid' => $key, 'domain' => $domain], '', '&', PHP_QUERY_RFC3986);
    }

    /** Empty where the query has none. */
    public static function keyIn(string $query): string
    {
        parse_str($query, $fields);

        return is_string($fields['dlid'] ?? null) ? $fields['dlid'] : '';
    }
}
