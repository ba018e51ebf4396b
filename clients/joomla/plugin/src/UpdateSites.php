<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** This vendor's rows among Joomla's update sites. `location` is left alone, since updates and Rebuild reset it. */
final class UpdateSites
{
    /** The width of Joomla's column. */
    private const MAX_QUERY_BYTES = 1000;

    private Database $database;
    private Vendor $vendor;

    public function __construct(Database $database, Vendor $vendor)
    {
        $this->database = $database;
        $this->vendor = $vendor;
    }

    /** Gives every site the key, or takes it away if it is empty. */
    public function write(string $key, string $domain): void
    {
        $query = self::query($key, $domain);
        if (strlen($query) > self::MAX_QUERY_BYTES) {
            throw new \RuntimeException('The key is longer than Joomla can store. Check what was pasted.');
        }
        foreach ($this->rows() as $row) {
            // An update that was already found has a copy, which Joomla uses when the site has none.
            foreach (['#__update_sites', '#__updates'] as $table) {
                $this->database->execute(
                    "UPDATE $table SET extra_query = :query WHERE update_site_id = :id",
                    ['query' => $query, 'id' => (int) $row['update_site_id']]
                );
            }
        }
    }

    /** @return array{int, int} How many have this key and domain, and how many there are. */
    public function count(string $key, string $domain): array
    {
        $queries = array_column($this->rows(), 'extra_query');

        return [count(array_keys($queries, self::query($key, $domain), true)), count($queries)];
    }

    /** @return array<string, string> Each update site's name, by the product that its feed is for. */
    public function products(): array
    {
        $products = [];
        foreach ($this->rows() as $row) {
            if (preg_match('~/api/v1/licensing/updates/([^/?#]+?)(?:\.xml)?(?:[?#]|$)~', $row['location'], $match)) {
                $product = rawurldecode($match[1]);
                $products[$product] = $row['name'] ?: $product;
            }
        }

        return $products;
    }

    /** @return array<array<string, mixed>> */
    private function rows(): array
    {
        $sql = 'SELECT update_site_id, name, location, extra_query FROM #__update_sites ORDER BY name';

        return array_filter($this->database->select($sql), fn ($row): bool => $this->vendor->serves($row['location']));
    }

    /** Joomla appends this to the download's address as it is, so it is encoded here. */
    private static function query(string $key, string $domain): string
    {
        return $key === '' ? '' : http_build_query(['dlid' => $key, 'domain' => $domain], '', '&', PHP_QUERY_RFC3986);
    }
}
